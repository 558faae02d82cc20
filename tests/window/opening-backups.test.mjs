import assert from 'node:assert/strict';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import { APP } from './harness/paths.mjs';
import { chaptersOf } from './recovery-steps.mjs';

const BANNER = 'That file is an automatic backup';

test('an automatic backup is offered for restoring, and never becomes the working vault', async (t) => {
  const chapter = chaptersOf(t);
  const computer = await startComputer(t);
  const vault = join(computer.env.SPAREKEY_HOME, 'Personal.sparekey');
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const [{ path: backup }] = await computer.cli(['backups', 'list']);
  const bytes = await readFile(backup);
  await computer.cli(['edit', 'Harbour Bank', '--title', 'Renamed by mistake']);
  let app;

  async function assertWorkingVault(path) {
    assert.equal((await app.call('vault', 'status')).value.path, path);
    assert.deepEqual(await readFile(backup), bytes);
  }

  await chapter('named at the first start, its items are restored after the unlock', async () => {
    app = await computer.launch({ args: [backup] });
    await app.see(BANNER);
    await app.inspect('backup-offer');
    await assertWorkingVault(vault);
    await app.unlock();
    await app.click('Restore items');
    await app.see('1 item restored');
    await app.see('Harbour Bank');
    await assertWorkingVault(vault);
  });

  await chapter('handed over by a second start, it leaves the vault unlocked', async () => {
    await computer.run(APP, [backup]);
    await app.see('Restore this backup’s items?');
    await app.click('Cancel');
    await app.seeNo('Restore this backup’s items?');
    await app.see('Harbour Bank');
    await assertWorkingVault(vault);
  });

  await chapter('chosen in the Open dialog', async () => {
    await app.lock();
    await app.click('Other vaults');
    await app.click('Open a vault…');
    await computer.chooseFile('Open a vault', backup);
    await app.see(BANNER);
    await app.click('Do not restore');
    await app.seeNo(BANNER);
    await assertWorkingVault(vault);
  });

  await chapter('named in SPAREKEY_VAULT', async () => {
    await app.stop();
    app = await computer.launch({ env: { SPAREKEY_VAULT: backup } });
    await app.see(BANNER);
    await assertWorkingVault(vault);
  });

  await chapter('it takes the place of a damaged vault', async () => {
    await app.stop();
    await writeFile(vault, bytes.subarray(0, -40));
    app = await computer.launch({ args: [backup] });
    await app.see('Restore this automatic backup?');
    await app.inspect('backup-offer-in-place');
    await app.click('Restore this backup');
    await app.unlock();
    await app.see('Harbour Bank');
    await assertWorkingVault(vault);
  });

  await chapter('the backup of a vault that the app does not know becomes a new one', async () => {
    const club = join(computer.home, 'Club.sparekey');
    await computer.cli(['init', '--vault', club]);
    await computer.cli(['add', '--vault', club, '--title', 'Boathouse']);
    const [{ path }] = await computer.cli(['backups', 'list', '--vault', club]);
    await rm(club);
    await computer.run(APP, [path]);
    await app.click('Restore this backup');
    await app.see('Sparekey is locked');
    await app.unlock();
    await app.see('Boathouse');
    await assertWorkingVault(join(computer.env.SPAREKEY_HOME, 'Restored.sparekey'));
  });
});
