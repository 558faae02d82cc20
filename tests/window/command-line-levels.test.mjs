// Email, levels, the wait and the guardian's moves, with no app: sparekey-cli and a real keychain.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { ADDRESS, startMailServer } from './guardian-steps.mjs';
import { freePort, PASSWORD, startComputer, until } from './harness/index.mjs';
import { CLI } from './harness/paths.mjs';

const TERMINAL = fileURLToPath(new URL('../../crates/cli/tests/cli/terminal.py', import.meta.url));
const NEW_PASSWORD = 'ladle sprawl monsoon quibble';
const CONFIRMATION = 'Confirm your address';

/** Resolves to what the command printed. `input` resolves to a line for its standard input. */
async function run(computer, args, input) {
  const passwordFile = await computer.file(PASSWORD);
  const child = spawn(CLI, ['--password-file', passwordFile, ...args], { env: computer.env });
  input?.then((line) => child.stdin.write(`${line}\n`));
  const read = async (stream) => (await stream.toArray()).join('');
  const [out, errors, [code]] = await Promise.all([read(child.stdout), read(child.stderr), once(child, 'exit')]);
  return { out, errors, code };
}

/** Runs a command that mails a code, and writes that to the file which it waits for. */
async function withCode(computer, mail, args, subject, options) {
  const [result] = await Promise.all([
    computer.cli([...args, '--email-code-file', join(computer.home, 'code')], options),
    mail.takeCode(subject).then((code) => computer.file(code, 'code')),
  ]);
  return result;
}

async function account(computer, mail) {
  return [
    ...['--smtp-host', 'localhost', '--smtp-port', mail.port, '--smtp-ca', mail.authority],
    ...['--smtp-user', 'sender', '--smtp-password-file', await computer.file('app password\n')],
  ];
}

async function recoverByEmail(computer, mail, key, password) {
  const files = ['--key-file', await computer.file(key), '--new-password-file', await computer.file(password)];
  return (await withCode(computer, mail, ['recover', ...files, '--email', ADDRESS])).recovery_key;
}

test('a script sets up email and a level, and a wait is warned of and cancelled', async (t) => {
  const computer = await startComputer(t, { keyring: true });
  const mail = await startMailServer(t, computer);
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const refused = (args, code, stderr) => assert.rejects(computer.cli(args), { code, message: stderr });

  await refused(['recovery', 'level', '2'], 1, /sparekey-cli recovery email/);
  await refused(['recovery', 'email', ADDRESS], 2, /--smtp-host/);
  const email = ['recovery', 'email', ADDRESS, ...(await account(computer, mail))];
  await refused(email, 2, /--email-code-file/);
  const wrong = mail.takeCode(CONFIRMATION).then((code) => (code === '000000' ? '111111' : '000000'));
  assert.equal((await run(computer, [...email, '--email-code-file', '-'], wrong)).code, 3);
  const confirmed = await run(computer, [...email, '--email-code-file', '-'], mail.takeCode(CONFIRMATION));
  assert.equal(confirmed.code, 0, confirmed.errors);

  await refused(['recovery', 'level', '1'], 2, /anyone signed in/);
  await refused(['recovery', 'level', '2', '--spare-route', 'off'], 2, /ends all recovery/);
  const level = await computer.cli(['recovery', 'level', '2']);
  assert.equal(level.codes.length, 10);
  let key = await recoverByEmail(computer, mail, level.recovery_key, PASSWORD);

  const waiting = ['recovery', 'level', '2', '--wait', 'on', '--wait-hours', '2', '--email', ADDRESS];
  key = (await computer.cli(waiting)).recovery_key ?? key;
  const keyFile = ['--key-file', await computer.file(key)];
  const dialogue = [
    ['to stop: ', '3'],
    ['[y/N] ', 'y'],
    ['to stop: ', ''],
  ];
  const terminal = [TERMINAL, JSON.stringify(dialogue), CLI, 'recover', ...keyFile];
  await assert.rejects(computer.run('/usr/bin/python3', terminal), { code: 3 });
  assert.match((await run(computer, ['list'])).errors, /has been waiting[^]*recovery cancel/);
  assert.deepEqual(await computer.cli(['recovery', 'cancel', '--yes']), { cancelled: true });
  assert.equal((await run(computer, ['list'])).errors, '');
  const { out } = await run(computer, ['recovery', 'rehearse', ...keyFile]);
  assert.match(out, /disabled your recovery key[^]*sparekey-cli recovery key/);

  await computer.cli(['recovery', 'key']);
  await computer.cli(['recovery', 'level', 'offline', '--wait', 'off']);
  await computer.cli(['recovery', 'email', '--remove']);
  assert.deepEqual((await computer.cli(['recovery', 'status'])).routes, [['recoveryKey']]);
});

test('the guardian moves to the server and back, and email recovery works in both places', async (t) => {
  const computer = await startComputer(t, { keyring: true });
  const mail = await startMailServer(t, computer);
  const smtp = await account(computer, mail);
  const place = ['--data', join(computer.home, 'server'), '--listen', `127.0.0.1:${await freePort()}`];
  const server = computer.start(join(CLI, '..', 'sparekey-server'), [...place, ...smtp, '--mail-from', ADDRESS]);
  await until('the server', () => server.output.includes('Listening'));
  const [address, fingerprint, invitation] = server.output.split('\n').map((line) => line.split(' ').at(-1));

  await computer.createVault([{ title: 'Harbour Bank' }]);
  const link = ['server', 'link', address, '--fingerprint', fingerprint, '--username', 'owner'];
  await computer.cli([...link, '--invitation-file', await computer.file(invitation)]);
  await withCode(computer, mail, ['recovery', 'email', ADDRESS, ...smtp], CONFIRMATION);
  let key = (await computer.cli(['recovery', 'level', '2'])).recovery_key;

  const move = ['server', 'move-guardian'];
  await assert.rejects(computer.cli([...move, 'server']), /sparekey-cli server address/);
  assert.deepEqual(await computer.cli(['server', 'address']), { address: null });
  const confirmed = await withCode(computer, mail, ['server', 'address', ADDRESS], CONFIRMATION);
  assert.deepEqual(confirmed, { address: ADDRESS });
  await computer.cli([...move, 'server']);
  await assert.rejects(computer.cli(['server', 'unlink', '--yes']), /move-guardian here/);
  key = await recoverByEmail(computer, mail, key, PASSWORD);

  await assert.rejects(computer.cli([...move, 'here']), /--email ADDRESS/);
  await withCode(computer, mail, [...move, 'here', '--email', ADDRESS, ...smtp], CONFIRMATION);
  await server.stop();
  await recoverByEmail(computer, mail, key, NEW_PASSWORD);
  assert.equal((await computer.cli(['list'], { password: NEW_PASSWORD }))[0].title, 'Harbour Bank');
});

test('a join that would leave no working route takes the spare route', async (t) => {
  const [desktop, laptop] = [await startComputer(t, { keyring: true }), await startComputer(t)];
  const mail = await startMailServer(t, desktop);
  const folder = join(desktop.home, 'folder');
  await desktop.run('mkdir', [folder]);
  await desktop.createVault([{ title: 'Harbour Bank' }]);
  await desktop.cli(['sync', '--folder', folder]);
  await laptop.cli(['backups', 'restore', join(folder, 'Personal.sparekey')]);

  // Apart, the laptop replaces the key, and the desktop comes to rely on its own guardian alone.
  await laptop.cli(['recovery', 'key']);
  await withCode(desktop, mail, ['recovery', 'email', ADDRESS, ...(await account(desktop, mail))], CONFIRMATION);
  await desktop.cli(['recovery', 'level', '2', '--spare-route', 'off', '--accept-no-spare-route']);

  const keep = ['sync', '--folder', folder, '--keep', 'mine'];
  await assert.rejects(laptop.cli(keep), /--spare-route/);
  const { recovery_key: key, codes } = await laptop.cli([...keep, '--spare-route']);
  const factors = ['--key-file', await laptop.file(key), '--code-file', await laptop.file(codes[0])];
  assert.equal((await laptop.cli(['recovery', 'rehearse', ...factors])).complete, true);
  const recover = ['recover', ...factors.slice(0, 2), '--new-password-file', await laptop.file(NEW_PASSWORD)];
  await assert.rejects(laptop.cli(recover), /recovery key \+ email code \(not here and now/);
});
