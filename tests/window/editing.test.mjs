import assert from 'node:assert/strict';
import { mkdir, readFile, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { startComputer, until } from './harness/index.mjs';

test('working with items', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault();
  const mail = await computer.addLogin({
    title: 'Mail',
    username: 'me@example.com',
    password: 'first-Secret-1',
  });
  const saved = async (title) =>
    (await computer.cli(['list', '--reveal'])).find((item) => item.title === title);
  const page = () => app.evaluate(() => document.body.textContent);
  const app = await computer.launch();
  await app.unlock();

  await t.test('a secret enters the page only while it is revealed', async () => {
    await app.click('Mail');
    await app.click('Copy Password');
    await computer.waitForClipboard('first-Secret-1');
    await app.see(/Password copied\s+Clears in \d+ s/);
    assert.doesNotMatch(await page(), /first-Secret-1/);
    await app.click('Reveal Password');
    await app.see('first-Secret-1');
    await app.inspect('item');
    await app.click('Hide Password');
    await app.seeNo('first-Secret-1');
    await app.press('Ctrl+b');
    await computer.waitForClipboard('me@example.com');
    await app.click('Dismiss');
  });

  await t.test('a failed save names the cause and leaves the edit on screen', async () => {
    const obstacle = join(computer.env.SPAREKEY_HOME, '.Personal.sparekey.saving');
    await mkdir(obstacle);
    await app.click('Edit');
    await app.paste('Password', 'second-Secret-2');
    await app.click('Save');
    await app.see(/Could not save .*Personal.sparekey.*Nothing was changed/);
    assert.equal(await app.value('Password'), 'second-Secret-2');
    assert.equal((await saved('Mail')).password, 'first-Secret-1');
    await app.inspect('editor-failed');

    await rmdir(obstacle);
    await app.press('Ctrl+s');
    await app.see('Created');
    assert.equal((await saved('Mail')).password, 'second-Secret-2');
  });

  await t.test('an earlier version can be read and restored', async () => {
    await app.press('Ctrl+h');
    await app.see('Restore this version');
    await app.inspect('history');
    await app.click('Reveal Password');
    await app.see('first-Secret-1');
    await app.click('Restore this version');
    await app.see('Restored');
    assert.equal((await saved('Mail')).password, 'first-Secret-1');
  });

  await t.test('a change that arrives while the editor is open loses neither side', async () => {
    await app.click('Edit');
    await app.paste('User name', 'typed-here');
    await computer.cli(['edit', mail.id, '--username', 'typed-there', '--url', 'mail.example.com']);
    await app.click('Save');
    await app.see('“User name” was changed in two places');
    for (const text of ['typed-here', 'typed-there', 'mail.example.com']) await app.see(text, 'article');
    await app.inspect('conflict');
    await app.click('Keep this');
    await app.seeNo('changed in two places');
    assert.deepEqual((await saved('Mail')).urls, ['mail.example.com']);
  });

  await t.test('a one-time password typed in spaced lower case gives the codes of oathtool', async () => {
    await app.click('Edit');
    await app.paste('One-time password', 'jbsw y3dp ehpk 3pxp');
    await app.click('Save');
    await app.waitFor('the same code', async () => {
      const expected = (await computer.run('oathtool', ['--totp', '--base32', 'JBSWY3DPEHPK3PXP'])).trim();
      return (await app.text('article')).includes(`${expected.slice(0, 3)} ${expected.slice(3)}`);
    });
  });

  await t.test('deleting offers undo', async () => {
    await app.click('More actions');
    await app.click('Move to trash');
    await app.click('Undo');
    await app.see('Mail', 'article');
    assert.ok(await saved('Mail'));
  });

  await t.test('leaving a changed editor asks first', async () => {
    await app.click('Edit');
    await app.paste('Title', 'Not meant');
    await app.press('Escape');
    await app.inspect('discard');
    await app.click('Keep editing');
    assert.equal(await app.value('Title'), 'Not meant');
    await app.click('Cancel');
    await app.click('Discard');
    await app.see('Mail', 'article');
  });

  await t.test('an unfinished edit, with a generated password and a file, survives a lock', async () => {
    await app.press('Ctrl+n');
    await app.fill('Title', 'Insurance');
    await app.click('Generate a password');
    await app.select('Made of', 'Words');
    const [passphrase] = await app.see(/^[a-z]+([- ][a-z]+){4,}$/, 'output');
    await app.inspect('generator');
    await app.click('Use this password');
    await app.click('Add more');
    await app.click('File');
    await computer.chooseFile('Attach a file', await computer.file('policy 4471', 'policy.txt'));
    await app.see('File (11 bytes)');
    await app.inspect('editor');
    await app.lock();
    assert.doesNotMatch(await page(), /Insurance/);

    await app.unlock();
    assert.equal(await app.value('Title'), 'Insurance');
    await app.click('Save');
    await app.click('Save policy.txt');
    const copy = join(computer.home, 'copy.txt');
    await computer.chooseFile('Save the attachment', copy);
    await until('the saved file', async () => (await readFile(copy, 'utf8')) === 'policy 4471');
    assert.equal((await saved('Insurance')).password, passphrase);
  });

  await t.test('every kind has an editor for all its fields', async () => {
    const { value: kinds } = await app.call('vault', 'kinds');
    assert.equal(kinds.length, 11);
    for (const kind of kinds) {
      await app.click('New item');
      await app.click(kind.name);
      await app.paste('Title', `My ${kind.name}`);
      const fields = Object.fromEntries(kind.fields.map(({ name }) => [name, `a ${name}`]));
      for (const { name, label } of kind.fields) await app.paste(label, fields[name]);
      await app.press('Ctrl+s');
      await app.see(`My ${kind.name}`, 'article');
      const listing = { scope: { of: 'kind', name: kind.id }, query: `My ${kind.name}`, order: 'title' };
      const { rows } = (await app.call('vault', 'item_page', { listing, offset: 0, limit: 1 })).value;
      assert.deepEqual((await app.call('vault', 'edit_item', rows[0])).value.content.fields, fields);
    }
  });
});
