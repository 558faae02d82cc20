import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

const SECRET = 'ledger-Quay-41!';
const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

async function choosePassword(app, label, password) {
  await app.fill(label, password);
  await app.fill('Type it again', password);
  await app.click('Continue');
}

async function failToUnlock(app, password) {
  await app.fill('Master password', password);
  await app.press('Enter');
  await app.see('That password is not right');
}

async function offerKey(app, key) {
  await app.click('Forgot your password?');
  await user.declare(app, 'Recovery key');
  await app.seeNo('What do you still have?');
  await app.fill('Recovery key', key);
  await app.click('Continue');
}

async function findAndCopy(computer, app, query) {
  await computer.setClipboard('something else');
  await app.fill('Search', query);
  await app.see('Results');
  await app.see('me@example.com', 'article');
  await app.click('Copy Password');
  await computer.waitForClipboard(SECRET);
}

test('from the first run, through a forgotten password, and back in', async (t) => {
  const computer = await startComputer(t);
  const app = await computer.launch();

  await app.see('Welcome to Sparekey');
  await app.inspect('welcome');
  await app.click('Create a vault');
  await app.inspect('first-password');
  await choosePassword(app, 'Master password', PASSWORD);

  const key = await user.shownSecret(app);
  assert.match(key, /^([A-Z2-9]{6}-){7}[A-Z2-9]{7}$/);
  await app.inspect('first-kit');
  await app.click('Save PDF');
  await computer.chooseFile('Save as PDF', join(computer.home, 'kit.pdf'));
  await app.see('Saved as');
  await assert.rejects(computer.cli(['list']), /no vault/, 'nothing exists before the key is confirmed');
  await user.confirmGroups(app, key);
  await app.see('Keep a copy somewhere else');
  await app.inspect('first-copy');
  await app.click('Not now');

  await app.click('Add a login');
  await app.fill('Title', 'Harbour Bank');
  await app.fill('User name', 'me@example.com');
  await app.fill('Password', SECRET);
  await app.fill('Website', 'bank.example.com');
  await app.click('Save');
  await app.see('Harbour Bank', '[role=listbox]');
  await app.fill('Search', 'zebra');
  await app.see('Nothing found');
  await app.inspect('nothing-found');
  await findAndCopy(computer, app, 'harbuor');

  await app.lock();
  await app.restart();
  await failToUnlock(app, 'walnut harbour tinsel gravy 85');

  await offerKey(app, key.toLowerCase());
  await choosePassword(app, 'New master password', NEW_PASSWORD);
  await app.see('Check the ways into your vault');
  await app.click('Continue');
  assert.notEqual(await user.keepKey(app), key);
  await user.openRecoveredVault(app);
  await findAndCopy(computer, app, 'bank');

  await app.lock();
  await failToUnlock(app, PASSWORD);
  await app.unlock(NEW_PASSWORD);
  await app.lock();
  await offerKey(app, key);
  await app.see(/key/, '[role=alert]');
  assert.doesNotMatch(await app.text(), /Choose a new master password/);
});
