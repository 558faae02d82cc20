import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

test('the recovery centre', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  const today = computer.env;
  computer.env = {
    ...today,
    LD_PRELOAD: '/usr/$LIB/faketime/libfaketimeMT.so.1',
    FAKETIME: '-200d',
    DONT_FAKE_MONOTONIC: '1',
    NO_FAKE_STAT: '1',
  };
  const key = await computer.createVault();
  computer.env = today;
  const app = await computer.launch();
  const answers = (scenario, verdict) =>
    app.waitFor(`${scenario} to be ${verdict}`, () =>
      app.evaluate(
        (css) => !!document.querySelector(css),
        `[data-scenario=${scenario}] [aria-label="${verdict}"]`,
      ),
    );

  await chapter('a copy counts once it is kept off this computer', async () => {
    await app.unlock();
    await app.click('Recovery');
    await answers('forgotten', 'Covered');
    await answers('computerLost', 'Not covered');
    await app.inspect('recovery-centre');
    await app.click('Save a copy');
    await computer.chooseFile('Save a copy', join(computer.home, 'spare.sparekey'));
    await app.see('spare.sparekey');
    await answers('computerLost', 'Not covered');
    await app.click('Kept off this computer');
    await answers('computerLost', 'Covered');
    await answers('forgottenAndComputerLost', 'Covered');
    await app.inspect('recovery-copies');
  });

  await chapter('the reminder leads to a rehearsal, which is noted and spends nothing', async () => {
    await app.see('Never rehearsed');
    for (const start of ['Rehearse now', 'Try Recovery key']) {
      await app.click(start);
      await user.enter(app, 'Recovery key', key);
      await app.see('That would have opened your vault');
      await app.click('Done');
    }
    await app.seeNo('Never rehearsed');
    await app.seeNo('It has been half a year');
  });

  await chapter('removing the last way in is refused, with the fix on offer', async () => {
    await app.resize(800, 560);
    await app.click('Manage Recovery key');
    await app.click('Remove');
    await user.authorise(app);
    await app.see('Nothing would open the vault');
    await app.click('Continue');
    await app.see('no way to recover the vault');
    await app.inspect('recovery-consequences');
    await app.click('Make a recovery key');
    await app.seeNo('Nothing would open the vault');
    await app.see('Your newest papers do not open your copy');
    await app.click('Continue');
    assert.notEqual(await user.keepKey(app), key);
    await app.see('Your copy is now out of date');
    await app.click('Done');
    await answers('forgottenAndComputerLost', 'Not covered');
  });

  await chapter('the audit trail tells the story, newest first', async () => {
    await app.click('Audit trail');
    await app.see(/key was replaced[^]*vault was created/);
    await app.see(/was rehearsed[^]*vault was created/);
    await app.inspect('recovery-audit');
  });
});
