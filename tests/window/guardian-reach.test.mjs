// What the window promises while the guardian is here, out of reach, or on another computer.
import assert from 'node:assert/strict';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import * as guardian from './guardian-steps.mjs';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

test('ways in that take the guardian', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  let keyring = await computer.startKeyring();
  const mail = await guardian.startMailServer(t, computer);
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const app = await computer.launch();
  let key;

  await chapter('at level 1 the email code alone is enough, on this computer', async () => {
    await app.unlock();
    for (const button of ['Recovery', 'Change level', 'Level 1']) await app.click(button);
    await app.click('I understand that anyone signed in to this computer’s account can then open my vault.');
    await app.click('Continue');
    await user.authorise(app);
    await guardian.fillMailServer(app, mail);
    await guardian.trustAuthority(app, computer, mail);
    await guardian.confirmAddress(app, mail);
    await guardian.acceptLevel(app, 'This computer + email code');
    await user.keepKey(app);
    await user.keepCodes(app);
    await guardian.closeWhatChanged(app);

    await app.lock();
    await app.click('Forgot your password?');
    await app.click('Email code');
    await app.see('Your way in: This computer + email code');
    await app.click('Continue');
    await app.click('Use this computer');
    await guardian.passEmailStep(app, mail);
    await user.chooseNewPassword(app, NEW_PASSWORD);
    await app.click('Continue');
    assert.match(await user.openRecoveredVault(app), /recovered with: this computer, email code/);
  });

  await chapter('a copy on a new computer is promised no email code, and is told what works', async (t) => {
    const fresh = await startComputer(t, { keyring: true });
    const copy = join(fresh.home, 'found.sparekey');
    await copyFile(join(computer.env.SPAREKEY_HOME, 'Personal.sparekey'), copy);
    const other = await fresh.launch();
    await other.click('Recover from a copy');
    await fresh.chooseFile('Choose a copy or backup', copy);
    await other.click('Email code');
    await other.see('work only on the computer where they were set up');
    assert.doesNotMatch(await other.text(), /Your way in/);
    await other.inspect('reach-inventory');
    await other.click('That is all I have');
    await other.see(/would open it here\s+Recovery key \+ one-time code[^]*where they were set up/);
    assert.doesNotMatch(await other.text(), /Nobody can open it/);
    await other.inspect('reach-dead-end');
  });

  await chapter('a guardian that missed a new key is named, and is told once its keychain runs', async () => {
    await keyring.stop();
    await app.click('Recovery');
    await app.see('The guardian cannot be reached');
    for (const button of ['Manage Recovery key', 'Replace']) await app.click(button);
    await user.authorise(app, NEW_PASSWORD);
    const [next] = await app.see(/Nothing has changed yet|Save your new recovery kit/);
    if (!next.startsWith('Save')) await app.click('Continue');
    await app.see('The new papers do not work yet');
    await user.keepKey(app);
    await app.see(/Do not throw anything away yet\s+The guardian has not been told/);
    assert.doesNotMatch(await app.text(), /Delete older backups/);
    await guardian.closeWhatChanged(app);
    await app.see('The guardian is behind');
    keyring = await computer.startKeyring();
    await app.seeNo('The guardian is behind');
    await app.see(`Sent to ${guardian.ADDRESS}`);
  });

  await chapter('with no spare route and no keychain, replacing the key is refused', async () => {
    for (const button of ['Recovery', 'Change level', 'Level 2', 'Spare route']) await app.click(button);
    await app.click('I understand that without a spare route, losing this computer ends all recovery.');
    await app.click('Continue');
    await user.authorise(app, NEW_PASSWORD);
    await guardian.acceptLevel(app, 'Recovery key + email code');
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.stop();
    await keyring.stop();

    await app.start();
    await app.unlock(NEW_PASSWORD);
    for (const button of ['Recovery', 'Manage Recovery key', 'Replace']) await app.click(button);
    await user.authorise(app, NEW_PASSWORD);
    await app.see('Nothing has changed yet');
    await app.click('Continue');
    await app.see('nothing was changed and your present kit still works');
    assert.doesNotMatch(await app.text('[role=dialog]'), /Save your new recovery kit|Delete older backups/);
    await app.inspect('reach-refused');
    await app.restart();
  });

  await chapter('the old kit recovers once the keychain runs and the wizard checks again', async () => {
    await app.click('Forgot your password?');
    for (const button of ['Recovery key', 'Email code', 'That is all I have']) await app.click(button);
    await app.see(/does not work on this computer now[^]*keychain/);
    keyring = await computer.startKeyring();
    await app.click('Check again');
    await user.enter(app, 'Recovery key', key);
    await guardian.passEmailStep(app, mail);
    await user.chooseNewPassword(app, PASSWORD);
    await app.click('Continue');
    key = await user.keepKey(app);
    await user.openRecoveredVault(app);
    await app.see('Harbour Bank');
  });

  await chapter('a rehearsal says that a key is disabled, and offers a new one', async () => {
    for (const button of ['Recovery', 'Change level', 'Make recovery wait']) await app.click(button);
    await app.click('I understand that without a spare route, losing this computer ends all recovery.');
    await app.click('Continue');
    await user.authorise(app);
    await guardian.acceptLevel(app, 'Recovery key + wait + email code');
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.lock();
    await app.click('Forgot your password?');
    await user.declare(app, 'Recovery key', 'Email code');
    await user.enter(app, 'Recovery key', key);
    await app.click('Start the wait');
    await app.see('Come back between');
    await app.restart();
    await app.unlock();
    assert.equal((await app.call('guardian', 'cancel_wait_as_owner')).error, undefined);

    await app.see('Replace what started the cancelled recovery');
    await app.click('Recovery');
    await app.see('Security level');
    await app.click('Try Recovery key');
    await user.enter(app, 'Recovery key', key);
    await app.see('That is right, but it is disabled');
    await app.inspect('reach-disabled');
    await app.click('Make a new one');
    await user.authorise(app);
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.click('Try Recovery key');
    await user.enter(app, 'Recovery key', key);
    await app.see('It works');
  });

  await chapter('a change that is refused for want of the guardian offers the spare route', async () => {
    await app.stop();
    await keyring.stop();
    await app.start();
    await app.unlock();
    for (const button of ['Recovery', 'Manage Recovery key', 'Replace']) await app.click(button);
    await user.authorise(app);
    await app.see('Nothing has changed yet');
    await app.click('Continue');
    await app.see('nothing was changed and your present kit still works');
    await app.click('Add the spare route');
    await user.keepKey(app);
    await app.see(/The spare route was turned on[^]*Do not throw anything away yet/);
  });
});
