import type { Feature } from '$lib';
import BackupBanner from './backup/BackupBanner.svelte';
import BackupDialogs from './backup/BackupDialogs.svelte';

export default { lockedBanners: [BackupBanner], overlays: [BackupDialogs] } satisfies Feature;
