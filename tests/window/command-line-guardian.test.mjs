import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import * as guardian from './guardian-steps.mjs';
import { startComputer } from './harness/index.mjs';
import { CLI } from './harness/paths.mjs';
import * as user from './recovery-steps.mjs';

const TERMINAL = fileURLToPath(new URL('../../crates/cli/tests/cli/terminal.py', import.meta.url));

test('a level set in the app is recovered on a terminal, by the key and an email code', async (t) => {
  const computer = await startComputer(t, { keyring: true });
  const mail = await guardian.startMailServer(t, computer);
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const app = await computer.launch();
  await app.unlock();
  for (const button of ['Recovery', 'Change level', 'Level 2', 'Continue']) await app.click(button);
  await user.authorise(app);
  await guardian.fillMailServer(app, mail);
  await guardian.trustAuthority(app, computer, mail);
  await guardian.confirmAddress(app, mail);
  const [next] = await app.see(
    /Nothing has changed yet|These will get you back in|Save your new recovery kit/,
  );
  if (!next.startsWith('Save')) await app.click('Continue');
  const key = await user.keepKey(app);
  await user.keepCodes(app);
  await app.see('Here is what changed');
  await app.stop();

  const password = 'ladle sprawl monsoon quibble';
  const files = [
    '--key-file',
    await computer.file(key),
    '--new-password-file',
    await computer.file(password),
  ];
  await assert.rejects(computer.cli(['recover', ...files]), { code: 3 });
  const dialogue = [
    ['to stop: ', '2'],
    ['address: ', guardian.ADDRESS],
    ['go back): ', '12'],
    ['go back): ', { file: join(computer.home, 'code') }],
    ['[y/N] ', 'y'],
  ];
  const [shown] = await Promise.all([
    computer.run('/usr/bin/python3', [TERMINAL, JSON.stringify(dialogue), CLI, 'recover', ...files]),
    mail.takeCode().then((code) => computer.file(code, 'code')),
  ]);
  assert.match(shown, /recovered with: recovery key, email code/);
  assert.equal((await computer.cli(['list'], { password }))[0].title, 'Harbour Bank');
  await mail.take('Your vault was recovered');
});
