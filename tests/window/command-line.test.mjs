// The parts of sparekey-cli that need a desktop: the browser and the clipboard.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import { CLI } from './harness/paths.mjs';
import { startBrowser } from './passkey-browser.mjs';

const LOGIN = { title: 'Forge', password: 'quagga & "zebra"' };

test('a passkey is added, unlocks, serves as a further factor and is removed', async (t) => {
  const computer = await startComputer(t);
  const browser = await startBrowser(t, computer);
  const withPasskey = async (args, options) =>
    (await Promise.all([computer.cli(args, options), browser.answer()]))[0];
  await computer.createVault([LOGIN]);

  await withPasskey(['recovery', 'passkey', 'add', 'Blue key', '--unlocks']);
  const items = await withPasskey(['list', '--passkey'], { password: 'forgotten' });
  assert.equal(items[0].title, LOGIN.title);
  assert.deepEqual((await withPasskey(['recovery', 'rehearse', '--passkey'])).worked, ['passkey']);

  await computer.cli(['recovery', 'passkey', 'rename', 'Blue key', 'Red key']);
  const { recovery_key: key } = await computer.cli(['recovery', 'further-factor', 'on']);
  await assert.rejects(computer.cli(['list', '--passkey']), /passkey/);
  const password = 'ladle sprawl monsoon quibble';
  const recover = [
    'recover',
    '--key-file',
    await computer.file(key),
    '--new-password-file',
    await computer.file(password),
  ];
  await assert.rejects(computer.cli(recover), /also needs: passkey/);
  await withPasskey([...recover, '--passkey']);

  await computer.cli(['recovery', 'further-factor', 'off'], { password });
  await computer.cli(['recovery', 'remove', 'Red key', '--yes'], { password });
  const { factors } = await computer.cli(['recovery', 'status'], { password });
  assert.deepEqual(
    factors.map((factor) => factor.kind),
    ['recoveryKey'],
  );
});

test('--copy serves the password until the clipboard is cleared', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault([LOGIN]);
  const args = ['show', LOGIN.title, '--copy', '--clear-after', '20', '--password-file', '-'];
  const copying = computer.run(CLI, args, { input: PASSWORD });
  await computer.waitForClipboard(LOGIN.password);
  assert.equal(await copying, '');
  assert.equal(await computer.clipboard(), '');
});
