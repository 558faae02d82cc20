import assert from 'node:assert/strict';
import { request } from 'node:https';
import { join } from 'node:path';
import { test } from 'node:test';
import * as guardian from './guardian-steps.mjs';
import { PASSWORD, startComputer, until } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';
import { startServer } from './server-steps.mjs';

const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

/** The server has no switch for its clock, so libfaketime moves the one it reads. */
const later = (hours) => ({
  LD_PRELOAD: '/usr/$LIB/faketime/libfaketimeMT.so.1',
  FAKETIME: `+${hours}h`,
  DONT_FAKE_MONOTONIC: '1',
  NO_FAKE_STAT: '1',
});

/** As a browser whose user has accepted the server's own certificate. */
function open(link, method) {
  return new Promise((resolve, reject) => {
    const answered = (response) =>
      response.toArray().then((parts) => resolve(`${response.statusCode} ${parts.join('')}`), reject);
    request(link, { method, rejectUnauthorized: false, agent: false }, answered).on('error', reject).end();
  });
}

test('a vault lives on a server, and comes back from it', async (t) => {
  const chapter = user.chaptersOf(t);
  const [desktop, laptop, replacement] = [
    await startComputer(t),
    await startComputer(t),
    await startComputer(t),
  ];
  const mail = await guardian.startMailServer(t, desktop);
  const server = await startServer(desktop, mail);
  await desktop.createVault([{ title: 'Harbour Bank' }]);
  const app = await desktop.launch();
  let key;

  async function findServer(app) {
    await app.paste('Server address', server.address);
    await app.paste('Fingerprint', server.fingerprint);
  }

  await chapter('linking issues a kit that names the server', async () => {
    await app.unlock();
    await app.click('Settings');
    await app.click('Sync');
    await app.click('Link a server');
    await user.authorise(app);
    await findServer(app);
    await app.paste('User name', 'owner');
    await app.paste('Invitation', 'mistyped');
    await app.click('Link');
    await app.see('mistyped, used or expired');
    await app.inspect('server-link');
    await app.paste('Invitation', server.invitation);
    await app.click('Link');

    const kit = join(desktop.home, 'kit.pdf');
    await app.click('Save PDF');
    await desktop.chooseFile('Save as PDF', kit);
    const text = await until('the kit', () => desktop.run('pdftotext', [kit, '-']));
    for (const wanted of [server.address, server.fingerprint, 'I lost everything']) {
      assert.ok(text.replace(/\s+/g, ' ').includes(wanted), text);
    }
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.see('This computer');
  });

  await chapter('the server confirms an address, and takes over the guardian', async () => {
    await app.click('Set up email');
    await user.authorise(app);
    await app.paste('Your email address', guardian.ADDRESS);
    await app.inspect('server-address');
    await guardian.confirmAddress(app, mail);
    await app.see(`Sent to ${guardian.ADDRESS}`);
    await app.click('Move it to the server');
    await user.authorise(app);
    await app.see('will survive this computer');
    await app.inspect('server-move');
    await app.click('Continue');
    await guardian.closeWhatChanged(app);
    await app.see('The guardian is on the server');
  });

  await chapter('a new device signs in, and edits arrive by themselves', async () => {
    const other = await laptop.launch();
    await other.inspect('server-welcome');
    await other.click('Sign in');
    await findServer(other);
    await other.paste('User name', 'owner');
    await other.paste('Master password', PASSWORD);
    await other.inspect('server-sign-in');
    await other.click('Sign in');
    await other.see('Last saved on');
    await other.click('Open my vault');
    await other.see('Harbour Bank');
    await other.stop();

    await laptop.addLogin({ title: 'From the laptop' });
    await laptop.cli(['sync']);
    await app.see('Remove');
    await app.inspect('server-settings');
    await app.click('All items');
    await app.see('From the laptop');
  });

  await chapter('a removed device is refused', async () => {
    await app.click('Synced');
    await app.click({ css: 'button[aria-label^="Remove "]' });
    await user.authorise(app);
    await guardian.closeWhatChanged(app);
    await app.see(/^(?![^]*Remove\b)[^]*This computer/);
    await assert.rejects(laptop.cli(['sync']), /does not accept this computer/);
    await app.click('Show log');
    await app.see('was removed');
    await app.inspect('server-log');
    await app.click('Done');
    await app.lock();
  });

  await chapter('the mailed link cancels a recovery, but opening it does not', async () => {
    const rescue = async () =>
      laptop.cli(['server', 'rescue', server.address, '--key-file', await laptop.file(key)]);
    assert.equal((await rescue()).file, null);
    await app.see('A recovery of “Personal” is waiting');
    await app.inspect('server-waiting');
    const [link] = /^https:.*$/m.exec((await mail.take('is waiting')).body);
    assert.match(await open(link, 'GET'), /^200 [^]*Cancel this recovery\?/);
    assert.equal((await rescue()).file, null);
    assert.match(await open(link, 'POST'), /^200 [^]*was cancelled/);
    await app.seeNo('is waiting');

    await server.stop();
    await server.start(later(25));
    await assert.rejects(rescue(), /was cancelled/);
    await app.unlock();
    await app.click('Replace now');
    await user.authorise(app);
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.stop();
    await desktop.cli(['sync']);
  });

  await chapter('an empty home folder with only the kit recovers after the freeze', async () => {
    await server.stop();
    await server.start(later(27));
    const fresh = await replacement.launch({ env: later(27) });
    async function enterKit() {
      await fresh.click('I lost everything');
      await findServer(fresh);
      await fresh.paste('Recovery key', key.toLowerCase());
      await fresh.inspect('server-lost');
      await fresh.click('Continue');
    }
    await enterKit();
    await fresh.see('Come back between');
    await fresh.inspect('server-frozen');
    await fresh.click('Close');

    await server.stop();
    await server.start(later(52));
    await enterKit();
    await fresh.see('Already accepted');
    await fresh.click('Continue');
    await user.chooseNewPassword(fresh, NEW_PASSWORD);
    await fresh.click({ css: 'section:last-of-type button[aria-label^="Remove "]' });
    await fresh.see('Will be removed');
    await fresh.inspect('server-review');
    await fresh.click('Continue');
    await user.keepKey(fresh);
    assert.match(await user.openRecoveredVault(fresh), /The device .* was removed/);
    await fresh.see('From the laptop');
    await fresh.see('Synced');
    await mail.take('was recovered');
    await assert.rejects(desktop.cli(['sync']), /does not accept this computer/);
  });
});
