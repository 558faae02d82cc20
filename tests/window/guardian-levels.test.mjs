import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as guardian from './guardian-steps.mjs';
import { PASSWORD, startComputer } from './harness/index.mjs';
import { startBrowser } from './passkey-browser.mjs';
import * as user from './recovery-steps.mjs';

test('recovering at each level, with gnome-keyring and a mail server', async (t) => {
  const computer = await startComputer(t, { keyring: true });
  const mail = await guardian.startMailServer(t, computer);
  const browser = await startBrowser(t, computer, { hasPrf: false });
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const app = await computer.launch();
  let [password, recoveries] = [PASSWORD, 0];
  let key;

  async function startWizard(...factors) {
    await app.lock();
    await app.click('Forgot your password?');
    await user.declare(app, ...factors);
  }

  async function finishWizard(usedFactors) {
    password = `pewter lantern orchid sleet ${++recoveries}`;
    await user.chooseNewPassword(app, password);
    await app.click('Continue');
    if (usedFactors.includes('recovery key')) key = await user.keepKey(app);
    const changed = await user.openRecoveredVault(app);
    assert.ok(changed.includes(`recovered with: ${usedFactors}.`), changed);
    assert.match(changed, /secret behind email codes was replaced/);
    const [item] = await computer.cli(['list'], { password });
    assert.equal(item.title, 'Harbour Bank');
  }

  async function pickLevel(level) {
    await app.click('Recovery');
    await app.click('Change level');
    await app.click(`Level ${level}`);
  }

  await t.test('level 1 takes an acknowledgement and a working, verified mail server', async () => {
    await app.unlock();
    await pickLevel(1);
    await app.see('Tick each warning');
    await app.inspect('guardian-levels');
    await app.click('I understand that anyone signed in to this computer’s account can then open my vault.');
    await app.click('Continue');
    await user.authorise(app);

    await app.see('Is this mailbox’s password in this vault?');
    await app.paste('Your email address', 'someone@gmail.com');
    await app.see('2-Step Verification');
    await app.inspect('guardian-mail-preset');
    await guardian.fillMailServer(app, mail);
    await app.click('Send a test message');
    await app.see('certificate is not trusted');
    await app.inspect('guardian-mail-server');
    await guardian.trustAuthority(app, computer, mail);
    await guardian.confirmAddress(app, mail);

    await app.see('Nothing has changed yet');
    await app.inspect('guardian-consequences');
    await guardian.acceptLevel(app, 'This computer + email code');
    key = await user.keepKey(app);
    await user.keepCodes(app);
    await guardian.closeWhatChanged(app);
    await app.see(`Sent to ${guardian.ADDRESS}`);
    await app.click('Send a test');
    await mail.take('Test message');
    await app.inspect('guardian-centre');
  });

  await t.test('level 1: this computer and the code', async () => {
    await startWizard('Email code');
    await app.click('Use this computer');
    const code = await guardian.askForCode(app, mail);
    await user.enter(app, 'Email code', code === '000000' ? '000001' : '000000');
    await app.see('4 tries left');
    await app.inspect('guardian-email-step');
    await user.enter(app, 'Email code', code);
    await finishWizard('this computer, email code');
    await mail.take('Your vault was recovered');
  });

  await t.test('level 2: the key and the code', async () => {
    await pickLevel(2);
    await app.click('Continue');
    await user.authorise(app, password);
    await guardian.acceptLevel(app, 'Recovery key + email code');
    await guardian.closeWhatChanged(app);
    await startWizard('Recovery key', 'Email code');
    await user.enter(app, 'Recovery key', key);
    await guardian.passEmailStep(app, mail);
    await finishWizard('recovery key, email code');
  });

  await t.test('level 3: the key, a passkey without PRF and the code', async () => {
    await app.click('Recovery');
    await app.click('Add a security key');
    await user.authorise(app, password);
    await app.paste('Name', 'Keyring');
    await app.inspect('guardian-add-key');
    await app.click('Cancel');
    await app.click('Add a passkey');
    await user.authorise(app, password);
    await app.paste('Passkey name', 'Phone');
    await app.click('Create it in the browser');
    await browser.answer();
    await app.see('The security key “Phone” was added');
    await guardian.closeWhatChanged(app);

    await pickLevel(3);
    await app.click('I understand that without a spare route, losing this computer ends all recovery.');
    await app.click('Continue');
    await user.authorise(app, password);
    await app.see('Nothing has changed yet');
    await app.inspect('guardian-consequences-no-spare');
    await guardian.acceptLevel(app, 'Recovery key + security key + email code');
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);

    await startWizard('Recovery key', 'Security key', 'Email code');
    await user.enter(app, 'Recovery key', key);
    await app.see('Use the browser');
    await app.inspect('guardian-key-step');
    await app.click('Use the browser');
    await browser.answer();
    await guardian.passEmailStep(app, mail);
    await finishWizard('recovery key, security key, email code');
  });

  await t.test('alerts can be switched', async () => {
    await app.click('Recovery');
    await app.click('Change alerts');
    await app.click('Failed unlocks');
    await app.inspect('guardian-alerts');
    await app.click('Save');
    await user.authorise(app, password);
    await app.see('Some security events are reported by email and on this desktop');
  });
});
