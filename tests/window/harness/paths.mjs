import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const target = resolve(root, process.env.CARGO_TARGET_DIR ?? 'target');

export const APP = process.env.SPAREKEY_APP ?? resolve(target, 'debug/sparekey');
export const CLI = process.env.SPAREKEY_CLI ?? resolve(target, 'debug/sparekey-cli');
export const SCREENSHOTS = resolve(target, 'screenshots');
