import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import { startBrowser } from './passkey-browser.mjs';
import * as user from './recovery-steps.mjs';

/** Runs in the page. Makes the authenticator one whose PRF gives another output at creation. */
function differAtCreation() {
  const create = navigator.credentials.create.bind(navigator.credentials);
  navigator.credentials.create = async (request) => {
    const credential = await create(request);
    const results = credential.getClientExtensionResults();
    new Uint8Array(results.prf.results.first)[0] ^= 1;
    credential.getClientExtensionResults = () => results;
    window.residentKey = request.publicKey.authenticatorSelection.residentKey;
    return credential;
  };
}

test('a passkey that gives another output at creation still opens the vault', async (t) => {
  const computer = await startComputer(t);
  const browser = await startBrowser(t, computer);
  await browser.page.addInitScript(differAtCreation);
  await computer.createVault([{ title: 'Harbour Bank' }]);
  const app = await computer.launch();
  await app.unlock();
  await app.click('Recovery');
  await app.click('Add a passkey');
  await user.authorise(app);
  await app.fill('Passkey name', 'Phone');
  await app.click('Create it in the browser');
  await browser.answer();
  await app.see('The passkey “Phone” was added');
  assert.equal(await browser.touches(), 2);
  assert.equal(await browser.page.evaluate(() => window.residentKey), 'required');
  await app.click('Done');

  await app.lock();
  await app.click('Unlock with a passkey');
  await browser.answer();
  await app.see('Harbour Bank');
});
