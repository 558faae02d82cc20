// Recovering and changing a vault that is in several places.
import assert from 'node:assert/strict';
import { cp, mkdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { closeWhatChanged } from './guardian-steps.mjs';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';
import { startServer } from './server-steps.mjs';

const FORGOTTEN = 'otter lantern quarry mitten 31';
const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

/** Two computers with one vault. The laptop's app is running, and locked. */
async function startHousehold(t, through = 'folder') {
  const [desktop, laptop] = [await startComputer(t), await startComputer(t)];
  const key = await desktop.createVault([{ title: 'Mail' }]);
  if (through === 'server') {
    const server = await startServer(desktop);
    const account = [server.address, '--fingerprint', server.fingerprint, '--username', 'owner'];
    const invitation = ['--invitation-file', await desktop.file(server.invitation)];
    const linked = await desktop.cli(['server', 'link', ...account, ...invitation]);
    await laptop.cli(['server', 'sign-in', ...account]);
    return { desktop, laptop, server, key: linked.recovery_key, app: await laptop.launch() };
  }
  const folder = join(desktop.home, 'Shared');
  await mkdir(folder);
  await desktop.cli(['sync', '--folder', folder]);
  const app = await laptop.launch();
  await app.click('Join a synced vault');
  await laptop.chooseFile('Choose the vault in your sync folder', join(folder, 'Personal.sparekey'));
  await app.see('Forgot your password?');
  return { desktop, laptop, folder, key, app };
}

async function changePasswordAndAdd(computer, title) {
  await computer.cli(['passwd', '--new-password-file', await computer.file(FORGOTTEN)]);
  await computer.cli(['add', '--title', title], { password: FORGOTTEN });
  await computer.cli(['sync'], { password: FORGOTTEN });
}

async function offerKey(app, key) {
  await user.declare(app, 'Recovery key');
  await user.enter(app, 'Recovery key', key);
}

async function titlesAt(computer, file, password) {
  return (await computer.cli(['--vault', file, 'list'], { password })).map(({ title }) => title);
}

for (const through of ['folder', 'server']) {
  test(`a password changed on another computer and forgotten is recovered through the ${through}`, async (t) => {
    const { desktop, laptop, folder, server, key, app } = await startHousehold(t, through);
    await laptop.addLogin({ title: 'From the laptop' });
    await changePasswordAndAdd(desktop, 'From the desktop');

    await app.click('Forgot your password?');
    await offerKey(app, key);
    await user.chooseNewPassword(app, NEW_PASSWORD);
    // The list arrives late, and moves the button.
    if (through === 'server') await app.see(/Devices on your server[^]*This computer/);
    await app.click('Continue');
    await user.keepKey(app);
    await app.see(/Do not throw anything away yet[^]*Keep your old kit until you have unlocked/);
    assert.doesNotMatch(await app.text(), /Delete older backups|You can throw it away/);
    await app.inspect('places-advice');
    await user.openRecoveredVault(app);
    await app.see(/From the desktop[^]*From the laptop/);
    await app.see('Synced', 'nav');
    assert.doesNotMatch(await app.text(), /changed on another device/);

    const third = await startComputer(t);
    const fetched = join(third.home, 'fetched.sparekey');
    if (folder) await cp(join(folder, 'Personal.sparekey'), fetched);
    else {
      const account = [server.address, '--fingerprint', server.fingerprint, '--username', 'owner'];
      await third.cli(['server', 'sign-in', ...account], { password: NEW_PASSWORD });
    }
    const file = folder ? fetched : join(third.env.SPAREKEY_HOME, 'Personal.sparekey');
    assert.deepEqual(await titlesAt(third, file, NEW_PASSWORD), [
      'From the desktop',
      'From the laptop',
      'Mail',
    ]);

    await app.click('Recovery');
    await app.see('Another computer is behind');
    await app.inspect('places-lagging');
    await app.click('I no longer use that computer');
    await app.seeNo('Another computer is behind');
  });
}

test('the kit answers for keys that were changed on another device', async (t) => {
  const { desktop, folder, key, app } = await startHousehold(t);
  await app.unlock();
  await changePasswordAndAdd(desktop, 'From the desktop');
  await app.see('Sync is waiting', 'nav');
  await app.inspect('places-question');
  await app.click('Use my recovery kit');
  await offerKey(app, key);
  await user.chooseNewPassword(app, NEW_PASSWORD);
  await app.click('Continue');
  await user.keepKey(app);
  await user.openRecoveredVault(app);
  await app.see('From the desktop');
  await app.see('Synced', 'nav');
  const titles = await titlesAt(desktop, join(folder, 'Personal.sparekey'), NEW_PASSWORD);
  assert.deepEqual(titles, ['From the desktop', 'Mail']);
});

/** Recovers with a kit that the other computer has replaced, as far as the wizard's question. */
async function recoverWithOldKit(t) {
  const { desktop, key, app } = await startHousehold(t);
  const { recovery_key: newer } = await desktop.cli(['recovery', 'key']);
  await desktop.addLogin({ title: 'From the desktop' });
  await desktop.cli(['sync']);

  await app.click('Forgot your password?');
  await offerKey(app, key);
  await app.paste('New master password', NEW_PASSWORD);
  await app.paste('Type it again', NEW_PASSWORD);
  await app.click('Continue');
  await app.see('One copy of your vault stays shut');
  return { app, newer };
}

async function finishRecovery(app) {
  await app.see('Check the ways into your vault');
  await app.click('Continue');
  await user.keepKey(app);
  await user.openRecoveredVault(app);
}

test('an old kit leaves the newer copy shut, until the newer kit is entered', async (t) => {
  const { app, newer } = await recoverWithOldKit(t);
  await app.inspect('places-shut-copy');
  await app.click('Enter a newer kit');
  await user.enter(app, 'Recovery key', newer);
  await finishRecovery(app);
  await app.see('From the desktop');
});

test('going on without the newer kit opens this computer’s copy, and sync waits', async (t) => {
  const { app } = await recoverWithOldKit(t);
  await app.click('Go on anyway');
  await finishRecovery(app);
  await app.see(/keys were changed on another device[^]*Mail/);
  await app.see('Sync is waiting', 'nav');
});

test('a folder that is out of reach is named, and catches up by itself', async (t) => {
  const { desktop, folder, app } = await startHousehold(t);
  await app.unlock();
  await app.see('Synced', 'nav');
  await rename(folder, `${folder} unplugged`);

  for (const button of ['Settings', 'Security', 'Change password']) await app.click(button);
  await user.authorise(app);
  await app.paste('New master password', NEW_PASSWORD);
  await app.paste('Type it again', NEW_PASSWORD);
  await app.click('Continue');
  await app.see('Check the other ways in');
  await app.click('Change password');
  await app.see(/The master password is changed[^]*Keep your old kit and password/);
  assert.doesNotMatch(await app.text(), /Delete older backups|Synced/);
  await app.click('Done');
  await app.lock();
  await app.click('Forgot your password?');
  await app.see('There may be a newer copy of your vault');
  await app.inspect('places-unreached');
  await app.click('Cancel');
  await app.unlock(NEW_PASSWORD);
  await app.click('Recovery');
  await app.see('The sync folder is behind');

  await rename(`${folder} unplugged`, folder);
  await app.seeNo('The sync folder is behind');
  await app.see('Synced', 'nav');
  assert.deepEqual(await titlesAt(desktop, join(folder, 'Personal.sparekey'), NEW_PASSWORD), ['Mail']);
});

test('trustees that were added under a replaced key are kept after a review', async (t) => {
  const { desktop, laptop, folder, app } = await startHousehold(t);
  const stale = join(desktop.home, 'stale.sparekey');
  await cp(join(folder, 'Personal.sparekey'), stale);
  const trustees = ['recovery', 'trustees', '--shares', '2', '--threshold', '2'];
  const { shares } = await desktop.cli(['--vault', stale, ...trustees]);
  await laptop.cli(['passwd', '--new-password-file', await laptop.file(NEW_PASSWORD)]);
  await cp(stale, join(folder, 'Personal (conflicted copy).sparekey'));

  await app.unlock(NEW_PASSWORD);
  await app.click('Review');
  await app.see('New way in');
  await app.inspect('places-review');
  await app.click('Yes, merge them');
  await user.authorise(app, NEW_PASSWORD);
  await closeWhatChanged(app);
  await app.seeNo('made with a replaced key');
  const files = ['--share-file', await laptop.file(shares[0]), '--share-file', await laptop.file(shares[1])];
  const { worked } = await laptop.cli(['recovery', 'rehearse', ...files], { password: NEW_PASSWORD });
  assert.deepEqual(worked, ['trustees']);
});

test('a restored server is put right, and its warning dismissed', async (t) => {
  const { desktop, laptop, server, app } = await startHousehold(t, 'server');
  const [data, backup] = [join(desktop.home, 'server'), join(desktop.home, 'server backup')];
  await server.stop();
  await cp(data, backup, { recursive: true });
  await server.start();
  await laptop.addLogin({ title: 'After the backup' });
  await laptop.cli(['sync']);
  await server.stop();
  await rm(data, { recursive: true });
  await rename(backup, data);
  await server.start();

  await app.unlock();
  await app.click('Sync is waiting');
  await app.see('Sparekey has put it right');
  await app.inspect('places-restored');
  await app.click('Accept');
  await app.see('Synced', 'nav');
  await desktop.cli(['sync']);
  assert.equal((await desktop.cli(['list']))[0].title, 'After the backup');
});

test('unlinking fetches what only the server has, and tells the folder', async (t) => {
  const { desktop, laptop, app } = await startHousehold(t, 'server');
  const folder = join(laptop.home, 'Shared');
  await mkdir(folder);
  await laptop.cli(['sync', '--folder', folder]);
  await app.unlock();
  await app.click('Synced');
  await app.see('This computer');
  await app.click('Unlink');
  await app.paste('Master password', PASSWORD);
  await desktop.addLogin({ title: 'From the desktop' });
  await desktop.cli(['sync']);
  await app.click('Unlink');
  await app.see('Unlinked, and the account is deleted');
  const shared = ['--vault', join(folder, 'Personal.sparekey')];
  assert.match(JSON.stringify(await desktop.cli([...shared, 'recovery', 'audit'])), /was unlinked/);
  assert.equal((await desktop.cli([...shared, 'list']))[0].title, 'From the desktop');
});

test('a recovery on a computer that is short of memory offers a profile that fits', async (t) => {
  const computer = await startComputer(t);
  const key = await computer.createVault([{ title: 'Mail' }]);
  await computer.cli(['passwd', '--profile', 'custom', '--memory', '1024', '--passes', '2', '--lanes', '2']);
  const app = await computer.launch();
  await app.click('Forgot your password?');
  await offerKey(app, key);
  await user.chooseNewPassword(app, NEW_PASSWORD);
  const [, usedKib] = /VmData:\s*(\d+)/.exec(await readFile(`/proc/${app.process.pid}/status`, 'utf8'));
  const limit = (bytes) => computer.run('prlimit', [`--pid=${app.process.pid}`, `--data=${bytes}:`]);
  await limit(usedKib * 1024 + 450 * 2 ** 20);
  await app.click('Continue');
  await app.see('This computer is short of memory');
  await app.inspect('recovery-memory');
  await app.click('Use a profile that fits');
  await user.keepKey(app);
  assert.match(await user.openRecoveredVault(app), /The profile was changed to Hardened/);
  await assert.rejects(computer.cli(['list'], { password: PASSWORD }), { code: 3 });
  assert.equal((await computer.cli(['list'], { password: NEW_PASSWORD }))[0].title, 'Mail');
});
