// Keychains and servers that do not simply answer.
import assert from 'node:assert/strict';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import * as guardian from './guardian-steps.mjs';
import { freePort, startComputer, until } from './harness/index.mjs';
import { CLI } from './harness/paths.mjs';
import * as user from './recovery-steps.mjs';

const UNASKED = 'could not check for a waiting recovery';
const COLLECTION = '/org/freedesktop/secrets/aliases/default';

function askKeychain(computer, ...question) {
  return computer.run('dbus-send', ['--print-reply', '--dest=org.freedesktop.secrets', ...question]);
}

async function isLocked(computer) {
  const property = ['string:org.freedesktop.Secret.Collection', 'string:Locked'];
  const answer = await askKeychain(computer, COLLECTION, 'org.freedesktop.DBus.Properties.Get', ...property);
  return answer.includes('boolean true');
}

/** Starts KWallet, whose `logIn` opens the wallet as PAM does, or creates it. */
async function startKWallet(computer) {
  const daemon = computer.start('kwalletd5');
  const ask = (call, ...rest) =>
    askKeychain(computer, '/modules/kwalletd5', `org.kde.KWallet.${call}`, ...rest);
  await until('KWallet', () => ask('isEnabled'));
  return {
    logIn: () => ask('pamOpen', 'string:kdewallet', `array:byte:${Array(56).fill(7)}`, 'int32:0'),
    async stop() {
      // It writes the wallet to disk only some seconds after a change, or when it is closed.
      await ask('closeAllWallets');
      await daemon.stop();
    },
  };
}

/** Ends on the lock screen. */
async function turnWaitOn(app) {
  await app.unlock();
  for (const button of ['Recovery', 'Change level', 'Make recovery wait', 'Continue'])
    await app.click(button);
  await user.authorise(app);
  await guardian.acceptLevel(app, 'Recovery key + wait');
  await user.keepKey(app);
  await user.keepCodes(app);
  await guardian.closeWhatChanged(app);
  await app.lock();
}

/** A dialog can come only from a prompt that is run. */
async function assertPatientAndSilent(computer, app) {
  const monitor = computer.start('dbus-monitor', ['member=Prompt', 'member=Get']);
  await monitor.firstLine();
  await app.start();
  await app.see(UNASKED);
  await app.see('keychain is locked');
  await app.click('Check again');
  await app.unlock();
  await app.lock();
  await app.see(UNASKED);
  assert.match(monitor.output, /"Locked"/);
  assert.doesNotMatch(monitor.output, /member=Prompt/);
  assert.ok(await isLocked(computer));
  await monitor.stop();
}

test('the guardian in KWallet', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  await computer.createVault();
  let wallet = await startKWallet(computer);
  await wallet.logIn();
  let app, shares;

  async function restartKWallet() {
    await app?.stop();
    await wallet.stop();
    wallet = await startKWallet(computer);
  }

  await chapter('opened at login, it says that it is locked, yet takes the secrets', async () => {
    await restartKWallet();
    await wallet.logIn();
    assert.ok(await isLocked(computer));
    app = await computer.launch();
    await turnWaitOn(app);
    ({ shares } = await computer.cli(['recovery', 'trustees', '--shares', '2', '--threshold', '2']));
    await app.click('Forgot your password?');
    await user.declare(app, 'Trustees');
    await user.enterShares(app, shares);
    await app.click('Start the wait');
    await app.see('Come back between');
  });

  await chapter('after the next login the wait shows its banner', async () => {
    await restartKWallet();
    await wallet.logIn();
    assert.ok(await isLocked(computer));
    await app.start();
    await app.see('A recovery of “Personal” is waiting');
    await app.seeNo(UNASKED);
  });

  await chapter('closed, it raises no dialog, and the lock screen says what it cannot know', async () => {
    await restartKWallet();
    await assertPatientAndSilent(computer, app);
    await app.inspect('guardian-unasked');
    await wallet.logIn();
    await app.see('A recovery of “Personal” is waiting');
    await app.seeNo(UNASKED);
  });

  await chapter('the shares that started the wait withdraw it', async () => {
    for (const button of ['Cancel recovery', 'Withdraw', 'I used my trustees’ shares'])
      await app.click(button);
    await user.enter(app, 'Share', shares[0]);
    await app.see('1 of 2 shares');
    await user.enter(app, 'Share', shares[1]);
    await app.see('The recovery was withdrawn');
    await app.seeNo('is waiting');
  });

  await chapter('set to ask about each program, it is left alone', async () => {
    await appendFile(join(computer.home, '.config', 'kwalletrc'), '[Wallet]\nPrompt on Open=true\n');
    await restartKWallet();
    await wallet.logIn();
    await assertPatientAndSilent(computer, app);
  });
});

test('a locked GNOME Keyring raises no dialog, and the lock screen says what it cannot know', async (t) => {
  const computer = await startComputer(t, { keyring: true });
  await computer.createVault();
  const app = await computer.launch();
  await turnWaitOn(app);
  await app.stop();
  const lock = ['org.freedesktop.Secret.Service.Lock', `array:objpath:${COLLECTION}`];
  await askKeychain(computer, '/org/freedesktop/secrets', ...lock);
  await assertPatientAndSilent(computer, app);
});

test('the lock screen says when the server could not be asked', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault();
  const options = ['--data', join(computer.home, 'server'), '--listen', `127.0.0.1:${await freePort()}`];
  async function startServer() {
    const server = computer.start(join(CLI, '..', 'sparekey-server'), options);
    await until('the server', () => server.output.includes('Listening'));
    return server;
  }
  const server = await startServer();
  const [address, fingerprint, invitation] = server.output.split('\n').map((line) => line.split(' ').at(-1));
  const account = ['--username', 'owner', '--invitation-file', await computer.file(invitation)];
  await computer.cli(['server', 'link', address, '--fingerprint', fingerprint, ...account]);
  await server.stop();

  const app = await computer.launch();
  await app.see(UNASKED);
  await app.see('Your server could not be asked');
  await startServer();
  await app.seeNo(UNASKED);
});
