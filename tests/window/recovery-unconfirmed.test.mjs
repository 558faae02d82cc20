// Wherever the user stops among new papers, what the screen said of them is true.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { closeWhatChanged } from './guardian-steps.mjs';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

/** Resolves to whether these papers would open the vault. */
async function work(computer, flag, papers, password = PASSWORD) {
  const args = ['recovery', 'rehearse'];
  for (const paper of papers) args.push(flag, await computer.file(paper));
  return computer.cli(args, { password }).then(
    () => true,
    (error) => (assert.match(error.message, /not this vault's recovery key|older set/), false),
  );
}

test('a recovery that saves its kit over the old one and quits leaves both kits working', async (t) => {
  const computer = await startComputer(t);
  const app = await computer.launch();
  const keyIn = async (pdf) => (await computer.run('pdftotext', [pdf, '-'])).match(/\b[A-Z2-9]{6,7}\b/g);

  await app.click('Create a vault');
  await app.paste('Master password', PASSWORD);
  await app.paste('Type it again', PASSWORD);
  await app.click('Continue');
  await app.see('This kit does not work yet');
  await app.click('Back');
  await app.see('it will open nothing');
  await app.click('Cancel');
  await app.click('Save PDF');
  const name = await computer.offeredName('Save as PDF');
  assert.match(name, /^Sparekey recovery kit - Personal - \d{4}-\d\d-\d\d\.pdf$/);
  const kit = join(computer.home, name);
  await computer.chooseFile('Save as PDF', kit);
  await app.see('Saved as');
  const oldKey = await user.keepKey(app);
  await app.click('Not now');
  await app.lock();
  const oldKit = await readFile(kit);

  await app.click('Forgot your password?');
  await user.declare(app, 'Recovery key');
  await user.enter(app, 'Recovery key', oldKey);
  await user.chooseNewPassword(app, NEW_PASSWORD);
  await app.click('Continue');
  const newKey = await user.shownSecret(app);
  await app.see(/work already[^]*Your new master password is set/);
  await app.click('Save PDF');
  await computer.replaceFile('Save as PDF', kit);
  const secondKit = kit.replace('.pdf', ' (2).pdf');
  await app.see(`Saved as ${secondKit}`);
  await app.inspect('papers-renamed');
  await app.restart();

  assert.deepEqual(await readFile(kit), oldKit);
  const printed = await keyIn(secondKit);
  assert.ok(newKey.split('-').every((group) => printed.includes(group)));
  const keysWork = async () => [
    await work(computer, '--key-file', [oldKey], NEW_PASSWORD),
    await work(computer, '--key-file', [newKey], NEW_PASSWORD),
  ];
  assert.deepEqual(await keysWork(), [true, true]);

  await app.unlock(NEW_PASSWORD);
  await app.see('Which papers do you keep?');
  await app.click('Keep the new kit');
  await app.inspect('papers-which');
  await user.authorise(app, NEW_PASSWORD);
  await app.see('You can throw it away');
  await closeWhatChanged(app);
  await app.seeNo('not confirmed');
  assert.deepEqual(await keysWork(), [false, true]);
});

test('new sheets for the trustees, left unconfirmed', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  await computer.createVault();
  const { shares: first } = await computer.cli(['recovery', 'trustees', '--shares', '2', '--threshold', '2']);
  const app = await computer.launch();
  const sheetsWork = (shares) => work(computer, '--share-file', shares);
  let second;

  async function makeSheets() {
    await app.click('Recovery');
    await app.click('Manage Trustees');
    await app.click('Replace');
    await user.authorise(app);
    await app.click('Make the sheets');
    return user.shownShares(app, 2);
  }

  await chapter('Esc says that both work, and they do', async () => {
    await app.unlock();
    second = await makeSheets();
    await app.see('The new papers work already');
    await app.inspect('papers-work');
    await app.press('Escape');
    await app.see(/Both the old and the new papers work[^]*will ask which to keep/);
    await app.inspect('papers-leave');
    await app.click('Leave');
    await app.see('New papers were made and not confirmed');
    await app.inspect('papers-banner');
    assert.deepEqual([await sheetsWork(first), await sheetsWork(second)], [true, true]);
  });

  await chapter('a third set does not work yet, and leaving it asks first', async () => {
    const third = await makeSheets();
    await app.see('The new papers do not work yet');
    await app.press('Escape');
    await app.click('Stay');
    await app.click('Cancel');
    await app.see('If you leave now, they open nothing');
    await app.inspect('papers-leave-unsaved');
    await app.click('Leave anyway');
    await app.seeNo('Give each trustee');
    assert.deepEqual([await sheetsWork(second), await sheetsWork(third)], [true, false]);
  });

  await chapter('the banner leads to keeping the old ones', async () => {
    await app.click('Choose which to keep');
    await app.click('Keep the old sheets');
    await user.authorise(app);
    await closeWhatChanged(app);
    await app.seeNo('New papers were made');
    assert.deepEqual([await sheetsWork(first), await sheetsWork(second)], [true, false]);
  });

  await chapter('they can be discarded on the spot', async () => {
    second = await makeSheets();
    await app.click('Finish later');
    await app.click('Discard the new papers');
    await app.see('The new papers no longer work');
    assert.deepEqual([await sheetsWork(first), await sheetsWork(second)], [true, false]);
  });

  await chapter('after a lock both work, no backup is deleted, and the unlock asks', async () => {
    second = await makeSheets();
    await app.evaluate(() => {
      setTimeout(() => window.__TAURI_INTERNALS__.invoke('vault', { call: { lock: {} } }), 200);
    });
    await app.see('Forgot your password?');
    assert.equal((await app.call('vault', 'commit_change')).error.code, 'no_change');
    assert.deepEqual([await sheetsWork(first), await sheetsWork(second)], [true, true]);
    await app.unlock();
    await app.see('Which papers do you keep?');
    assert.equal((await app.call('vault', 'delete_outdated_backups')).error.code, 'places_not_settled');
    await app.click('Keep the new sheets');
    await user.authorise(app);
    await app.see('Delete older backups');
    await closeWhatChanged(app);
    assert.deepEqual([await sheetsWork(first), await sheetsWork(second)], [false, true]);
  });
});
