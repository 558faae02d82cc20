import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gone, QUICK } from '../desktop/support.mjs';
import { SCREENSHOTS } from '../harness/paths.mjs';
import { run } from '../harness/processes.mjs';

export const SWITCH = 'Fill and save logins in the browser';
export const MANIFEST = 'org.keepassxc.keepassxc_browser.json';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const VENV = join(SCREENSHOTS, '../browser-client');

export const socketOf = (computer) => join(computer.env.SPAREKEY_HOME, 'browser/socket');

/** Installs the client from PyPI if need be. Resolves to a function that runs the steps of client.py. */
export async function installClient(computer) {
  const python = join(VENV, 'bin/python');
  const install = () => run(python, ['-m', 'pip', 'install', '--quiet', '-r', here('requirements.txt')]);
  await install().catch(() => run('/usr/bin/python3', ['-m', 'venv', '--clear', VENV]).then(install));
  return async (...steps) => {
    const words = steps.map((step) => (typeof step === 'string' ? step : JSON.stringify(step)));
    const lines = await computer.run(python, [here('client.py'), socketOf(computer), ...words]);
    return lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };
}

export async function openPane(app) {
  await app.useWindow('main');
  await app.click('Settings');
  await app.click('Browser');
}

/** Waits for quick access to show `words`, lets `inspect` look, and presses the button `answer`. */
export async function answerQuestion(computer, app, words, answer, inspect = () => {}) {
  await app.waitFor('a question', async () => (await computer.windows(`^${QUICK}$`)).length > 0);
  await app.useWindow('quick');
  await app.see(words);
  await app.waitFor('its buttons', () => app.evaluate(() => !document.querySelector('button:disabled')));
  await inspect();
  await app.clickToHide(QUICK, answer);
  await gone(computer, QUICK);
}
