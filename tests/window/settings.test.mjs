import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';

const NEW_PASSWORD = 'otter lantern quarry mitten 31';

test('settings', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault();
  const mail = await computer.addLogin({ title: 'Mail', username: 'before' });
  const app = await computer.launch();
  await app.unlock();
  await app.click('Settings');

  await t.test('a backup brings items back and leaves newer ones', async () => {
    await computer.cli(['edit', mail.id, '--username', 'after']);
    await computer.addLogin({ title: 'Newer' });
    await app.click('Backups');
    await app.see(/(Restore\n[^]*){3}/);
    await app.inspect('backups');
    await app.click({ css: '.card > :nth-child(3) button' });
    await app.inspect('restore');
    await app.click('Restore items');
    await app.see('1 item restored');
    const items = (await computer.cli(['list'])).map(({ title, username }) => [title, username]);
    assert.deepEqual(items, [
      ['Mail', 'before'],
      ['Newer', ''],
    ]);
  });

  await t.test('the encryption can be changed, within bounds and with a warning for Legacy', async () => {
    await app.click('Security');
    await app.click('Change encryption');
    await app.select('Key derivation', 'Legacy');
    await app.see('Legacy is much weaker');
    await app.select('Key derivation', 'Custom');
    await app.select('Cipher', 'XChaCha20-Poly1305');
    await app.paste('Memory (MiB)', '4');
    await app.paste('Master password', PASSWORD);
    await app.click('Apply');
    await app.see('memory must be 19 to 4096 MiB');
    await app.inspect('encryption');
    await app.paste('Memory (MiB)', '32');
    await app.click('Apply');
    await app.see('Argon2id with 32 MiB, 4 passes and 4 lanes');
    await app.see('Cipher: XChaCha20-Poly1305');
    assert.equal((await computer.cli(['list'])).length, 2);
  });

  await t.test(
    'a new password takes the old one, a review of the factors, and offers to delete older backups',
    async () => {
      await app.click('Change password');
      await app.paste('Master password', 'a guess');
      await app.click('Continue');
      await app.see('That password is not right');
      await app.paste('Master password', PASSWORD);
      await app.click('Continue');

      await app.paste('New master password', 'password1');
      await app.paste('Type it again', 'password1');
      await app.click('Continue');
      await app.see('Use it anyway');
      await app.inspect('weak-password');
      await app.paste('New master password', NEW_PASSWORD);
      await app.click('Continue');
      await app.see('The two passwords are different');
      await app.paste('Type it again', NEW_PASSWORD);
      await app.click('Continue');

      await app.see('Check the other ways in');
      await app.see('Recovery key', '[role=dialog]');
      await app.inspect('review');
      await app.click('Change password');
      await app.see('The master password is changed');
      await assert.rejects(computer.cli(['list']), { code: 3 });
      assert.equal((await computer.cli(['list'], { password: NEW_PASSWORD })).length, 2);

      await app.inspect('security');
      await app.click('Delete older backups');
      await app.click('Delete');
      await app.seeNo('the old way');
      assert.equal((await app.call('vault', 'backups')).value.list.length, 1);
    },
  );

  await t.test('theme and zoom outlast a restart, and the smallest window works at 200%', async () => {
    await app.click('Appearance');
    await app.inspect('appearance');
    await app.select('Theme', 'Dark');
    await app.select('Zoom', '200%');
    await app.waitFor('the setting', async () => (await app.call('vault', 'preferences')).value.zoom === 200);
    await app.restart();
    await app.resize(800, 560, 2);
    assert.equal(await app.evaluate(() => getComputedStyle(document.documentElement).colorScheme), 'dark');
    await app.paste('Master password', NEW_PASSWORD);
    await app.press('Enter');
    await app.see('Mail');
    await app.paste('Search', 'mail');
    await app.press('Ctrl+e');
    assert.equal(await app.value('User name'), 'before');
    await app.inspect('zoomed');
    assert.equal(await app.evaluate(() => document.body.scrollWidth), 400);
  });
});
