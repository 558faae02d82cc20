import assert from 'node:assert/strict';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';

const COMPOSED = 'café señor être';
// On the international layout ' ~ and ^ are dead keys.
const KEYS = 'c a f dead_acute e space s e dead_tilde n o r space dead_circumflex e t r e'.split(' ');

test('unlocking', async (t) => {
  const computer = await startComputer(t);
  const decomposed = { password: COMPOSED.normalize('NFD') };
  await computer.cli(['init'], decomposed);
  await computer.cli(['add', '--title', 'Kept safe'], decomposed);
  await computer.run('setxkbmap', ['us', '-variant', 'intl']);
  const app = await computer.launch();

  async function typeOnTheKeyboard(...keys) {
    await app.fill('Master password', '');
    await computer.focus();
    await app.waitFor('the keyboard focus', () => app.evaluate(() => document.hasFocus()));
    await computer.xdotool('key', '--delay', 40, ...keys);
  }

  await t.test('Caps Lock is pointed out while it is on', async () => {
    await typeOnTheKeyboard('Caps_Lock');
    await app.see('Caps Lock is on');
    await app.inspect('unlock');
    await computer.xdotool('key', 'Caps_Lock');
    await app.seeNo('Caps Lock is on');
  });

  await t.test(
    'dead keys give the same characters shown and masked, and open a vault made with the decomposed form',
    async () => {
      for (const toggle of ['Show', 'Hide']) {
        await app.click(toggle);
        await typeOnTheKeyboard(...KEYS);
        await app.waitFor('the last key', async () => (await app.value('Master password')).endsWith('tre'));
        assert.equal(await app.value('Master password'), COMPOSED, toggle);
      }
      await computer.xdotool('key', 'Return');
      await app.see('Kept safe');
    },
  );

  await t.test('a damaged vault is not called a wrong password, and a backup takes its place', async () => {
    await app.lock();
    const path = join(computer.env.SPAREKEY_HOME, 'Personal.sparekey');
    const bytes = await readFile(path);
    await writeFile(path, bytes.subarray(0, bytes.length - 40));
    await app.paste('Master password', COMPOSED);
    await app.click('Unlock');
    await app.see('This vault cannot be opened');
    await app.see('Your password is not the problem');
    await app.inspect('damaged');
    await app.click('Restore this backup');
    await app.unlock(COMPOSED);
    await app.see('Kept safe');
  });

  await t.test('another vault can be opened, and both are remembered', async () => {
    const other = join(computer.home, 'Club.sparekey');
    await computer.cli(['init', '--vault', other]);
    await app.lock();
    await app.click('Other vaults');
    await app.click('Open a vault…');
    await computer.chooseFile('Open a vault', other);
    await app.see('Club');
    await app.unlock();
    await app.see('Your vault is ready');
    await app.inspect('empty');

    await app.restart();
    await app.see('Club');
    await app.click('Other vaults');
    await app.click('Personal');
    await app.seeNo('Club');
    await app.unlock(COMPOSED);
    await app.see('Kept safe');
  });
});
