// Run by scripts/check-install, beside the journey through the window.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';

const LOGIN = { title: 'Harbour Bank', password: 'ledger-Quay-41!' };
const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

test('the installed command line creates, unlocks and recovers a vault', async (t) => {
  const computer = await startComputer(t);
  const show = (password) => computer.cli(['show', LOGIN.title, '--field', 'password'], { password });
  const key = await computer.createVault([LOGIN]);
  assert.equal((await show()).value, LOGIN.password);

  const [keyFile, passwordFile] = [await computer.file(key), await computer.file(NEW_PASSWORD)];
  await computer.cli(['recover', '--key-file', keyFile, '--new-password-file', passwordFile]);
  assert.equal((await show(NEW_PASSWORD)).value, LOGIN.password);
  await assert.rejects(show(), { code: 3 });
});
