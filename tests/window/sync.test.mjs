import assert from 'node:assert/strict';
import { copyFile, mkdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { PASSWORD, startComputer, until } from './harness/index.mjs';

const SECOND_PASSWORD = 'pewter lantern orchid sleet 73';

test('two computers share a vault through a folder', async (t) => {
  const [desktop, laptop] = [await startComputer(t), await startComputer(t)];
  const folder = join(desktop.home, 'Shared');
  const shared = join(folder, 'Personal.sparekey');
  const onDesktop = (args) => desktop.cli(args, { password: SECOND_PASSWORD });
  await mkdir(folder);
  await desktop.createVault([{ title: 'Mail' }]);
  await desktop.cli(['sync', '--folder', folder]);

  const app = await laptop.launch();
  await app.click('Join a synced vault');
  await laptop.chooseFile('Choose the vault in your sync folder', shared);
  await app.unlock();
  await app.see('Mail');

  await t.test('an item from the other computer appears by itself', async () => {
    await desktop.addLogin({ title: 'Harbour Bank' });
    await desktop.cli(['sync']);
    await app.see('Harbour Bank');
    await app.click('Synced');
    await app.see('Stop syncing');
    await app.inspect('sync-settings');
    await app.click('All items');
  });

  await t.test('passwords changed on both end in one that the user picks', async () => {
    const stale = join(desktop.home, 'stale.sparekey');
    await copyFile(shared, stale);
    await desktop.cli(['--vault', stale, 'add', '--title', 'Under the old key']);

    await desktop.cli(['passwd', '--new-password-file', await desktop.file(SECOND_PASSWORD)]);
    await onDesktop(['sync']);
    await app.see('keys were changed on another device');
    // Only out of the folder's reach can two changes be made apart.
    const change = () => laptop.cli(['passwd', '--cipher', 'xchacha20-poly1305']);
    await assert.rejects(change, /has another master password/);
    await rename(folder, `${folder} away`);
    await change();
    await rename(`${folder} away`, folder);
    await app.restart();
    await app.unlock(PASSWORD);

    await app.click('Enter password');
    await app.paste('Master password', SECOND_PASSWORD);
    await app.click('Continue');
    await app.click('Choose');
    await app.click('The other device’s');
    await app.inspect('sync-fork');
    await app.paste('Master password', SECOND_PASSWORD);
    await app.click('Continue');
    await app.click('Join the two versions');
    await app.see('were joined');
    await app.click('Done');
    await app.see('Synced');

    await copyFile(stale, join(folder, 'Personal (conflicted copy).sparekey'));
    await app.click('Review');
    await app.see('Under the old key');
    await app.inspect('sync-review');
    await app.click('Yes, merge them');
    await until('the merged edit to reach the other computer', () => onDesktop(['sync']).catch(() => false));
    const titles = (await onDesktop(['list'])).map(({ title }) => title);
    assert.deepEqual(titles, ['Harbour Bank', 'Mail', 'Under the old key']);
  });
});
