import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import { startBrowser } from './passkey-browser.mjs';
import * as user from './recovery-steps.mjs';

test('passkeys, and every route with a further factor', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  const browser = await startBrowser(t, computer);
  await computer.createVault([{ title: 'Harbour Bank' }]);
  await computer.cli(['recovery', 'trustees', '--shares', '2', '--threshold', '2']);
  const app = await computer.launch();
  let [password, recoveries] = [PASSWORD, 0];
  let key, shares, codes;

  const present = {
    'Recovery key': () => user.enter(app, 'Recovery key', key),
    Trustees: () => user.enterShares(app, shares),
    'One-time code': () => user.enter(app, 'One-time code', codes[0]),
    Passkey: () => app.click('Use my passkey').then(() => browser.answer()),
  };

  async function finishWizard(factors, duringReview) {
    password = `pewter lantern orchid sleet ${++recoveries}`;
    await user.chooseNewPassword(app, password);
    await duringReview?.();
    await app.click('Continue');
    if (factors.includes('Recovery key')) key = await user.keepKey(app);
    if (factors.includes('Trustees')) shares = await user.keepShares(app, 2);
    const changed = await user.openRecoveredVault(app);
    assert.ok(changed.includes(`recovered with: ${factors.join(', ').toLowerCase()}.`), changed);
    const [item] = await computer.cli(['list'], { password });
    assert.equal(item.title, 'Harbour Bank');
  }

  async function recoverWith(...factors) {
    await app.lock();
    await app.click('Forgot your password?');
    await user.declare(app, ...factors);
    for (const factor of factors) await present[factor]();
    await finishWizard(factors);
  }

  await chapter('a passkey without PRF is turned down, and one with it is added', async () => {
    await app.unlock();
    await app.click('Recovery');
    await app.click('Add a passkey');
    await user.authorise(app);
    await app.fill('Passkey name', 'Phone');
    await browser.replaceAuthenticator({ hasPrf: false });
    await app.click('Create it in the browser');
    await browser.answer();
    await app.see('cannot produce an encryption key');
    await app.inspect('recovery-add-passkey');

    // This kind gives its output only on a second touch.
    await browser.replaceAuthenticator({ hasHmacSecret: true });
    await app.click('Create it in the browser');
    await browser.answer();
    await app.see('The passkey “Phone” was added');
    assert.equal(await browser.touches(), 2);
    await app.click('Done');
  });

  await chapter('the passkey unlocks the vault', async () => {
    await app.lock();
    await app.see('Unlock with a passkey');
    await app.inspect('recovery-unlock-passkey');
    await app.click('Unlock with a passkey');
    await browser.answer();
    await app.see('Harbour Bank');
  });

  await chapter('passkey alone', () => recoverWith('Passkey'));

  await chapter('requiring a further factor replaces the papers and ends unlocking by passkey', async () => {
    await app.click('Recovery');
    await app.click('Make codes');
    await user.authorise(app, password);
    await app.see('Save your one-time codes');
    await app.inspect('recovery-codes');
    codes = await user.keepCodes(app);
    await app.click('Done');
    await app.click('Require a further factor');
    await user.authorise(app, password);
    key = await user.keepKey(app);
    shares = await user.keepShares(app, 2);
    await app.see('can no longer unlock the vault by itself');
    await app.click('Done');
    await app.see('Besides the vault file they would need');
  });

  await chapter('key and passkey', () => recoverWith('Recovery key', 'Passkey'));
  await chapter('trustees and passkey', () => recoverWith('Trustees', 'Passkey'));
  await chapter('key and trustees', () => recoverWith('Recovery key', 'Trustees'));

  await chapter('key and one-time code', () => recoverWith('Recovery key', 'One-time code'));

  await chapter('a removed passkey is no longer offered', async () => {
    await app.click('Recovery');
    await app.see('9 codes left');
    await app.click('Manage Passkey “Phone”');
    await app.click('Remove');
    await user.authorise(app, password);
    await app.see('The passkey “Phone” was removed');
    await app.click('Done');
    await app.lock();
    await app.click('Forgot your password?');
    await app.see('One-time code');
    assert.doesNotMatch(await app.text(), /Passkey/);
  });

  await chapter('trustees and an unspent one-time code, taking up the offer of a new passkey', async () => {
    await user.declare(app, 'Trustees', 'One-time code');
    await present.Trustees();
    await user.enter(app, 'One-time code', codes[0]);
    await app.see('or it has been used');
    await user.enter(app, 'One-time code', codes[1]);
    await finishWizard(['Trustees', 'One-time code'], async () => {
      await app.click('Add a passkey for next time');
      await app.fill('Passkey name', 'Tablet');
      await app.click('Create it in the browser');
      await browser.answer();
    });
    await app.click('Recovery');
    await app.click('Try Passkey “Tablet”');
    await present.Passkey();
    await app.see('Your vault recognises it');
  });
});
