import { chmod, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { until } from './harness/index.mjs';

/** Puts a shell script on the computer's PATH. Call it before launching the app. */
export async function installProgram(computer, name, script) {
  const folder = join(computer.home, 'bin');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, name), `#!/bin/sh\n${script}\n`);
  await chmod(join(folder, name), 0o755);
  if (!computer.env.PATH.startsWith(folder)) computer.env.PATH = `${folder}:${computer.env.PATH}`;
}

/** Makes Chromium, with a virtual authenticator, the computer's browser. Call it before launching the app. */
export async function startBrowser(t, computer, { hasPrf = true } = {}) {
  const linkFile = join(computer.home, 'opened-link');
  await installProgram(computer, 'xdg-open', `printf %s "$1" > "${linkFile}"`);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost'],
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  let plugged;

  /** Swaps the authenticator for a new, empty one. */
  async function replaceAuthenticator(abilities = { hasPrf }) {
    if (plugged) await devtools.send('WebAuthn.removeVirtualAuthenticator', plugged);
    const device = { protocol: 'ctap2', ctap2Version: 'ctap2_1', transport: 'usb', hasResidentKey: true };
    const options = { ...device, hasUserVerification: true, isUserVerified: true, ...abilities };
    plugged = await devtools.send('WebAuthn.addVirtualAuthenticator', { options });
  }

  /** Follows the link that the app opened and waits for the page to say `expected`. */
  async function answer(expected = 'All done') {
    const link = await until('the app to open the browser', () => readFile(linkFile, 'utf8'));
    await rm(linkFile);
    await page.goto('about:blank');
    await page.goto(link);
    await page.getByText(expected).waitFor();
  }

  /** How often the authenticator has been used. */
  async function touches() {
    const { credentials } = await devtools.send('WebAuthn.getCredentials', plugged);
    return credentials.reduce((sum, { signCount }) => sum + signCount, 0);
  }

  await replaceAuthenticator();
  return { page, answer, replaceAuthenticator, touches };
}
