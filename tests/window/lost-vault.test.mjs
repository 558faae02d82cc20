import assert from 'node:assert/strict';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';

test('a lost vault', async (t) => {
  const computer = await startComputer(t);
  const path = join(computer.env.SPAREKEY_HOME, 'Personal.sparekey');
  await computer.createVault();
  await computer.addLogin({ title: 'Kept safe' });
  await rm(path);
  const app = await computer.launch();

  await t.test('its backup is offered before a new vault is made', async () => {
    await app.see('Welcome to Sparekey');
    await app.see('The vault “Personal” is missing');
    await app.inspect('lost-welcome');
    await app.click('Create a vault');
    await app.see('Choose a master password');
    await app.see('The vault “Personal” is missing');
    await app.inspect('lost-create');
    await app.click('Restore it');
    await app.click('Restore this backup');
    await app.unlock();
    await app.see('Kept safe');
  });

  await t.test('its backups are listed apart from those of a new vault in its place', async () => {
    await app.lock();
    await rm(path);
    await computer.cli(['init']);
    await app.unlock();
    await app.click('Settings');
    await app.click('Backups');
    await app.see('Backups of an earlier vault');
    await app.inspect('lost-backups');
    await app.click('Bring items in');
    await app.click('Restore items');
    await app.paste('That copy’s master password', PASSWORD);
    await app.click('Restore items');
    await app.see('1 item restored');
    assert.equal((await computer.cli(['list']))[0].title, 'Kept safe');
  });
});
