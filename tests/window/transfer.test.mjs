import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import { keepKey } from './recovery-steps.mjs';

const LIBRARY = { title: 'Library', username: 'reader', password: 'q7V#x9!Lm2&wZr7' };
const MARKUP = '<img src=x onerror=alert(1)>';
const LASTPASS = `url,username,password,totp,extra,name,grouping,fav
https://mill.example,miller,a&amp;b grain,GEZDGNBVGY3TQOJQ,,Flour mill,Work,1
https://ferry.example,${MARKUP},ferry secret,,,Ferry tickets,Travel,0
http://sn,,,,"Gate: 12
Shed: 34",Door codes,Home,0
,reader,${LIBRARY.password},,,Library,,0
`;

async function openVault(t, logins) {
  const computer = await startComputer(t);
  await computer.createVault(logins);
  const app = await computer.launch();
  await app.unlock();
  const items = () => computer.cli(['list', '--reveal']);
  const titles = async () => (await items()).map(({ title }) => title).sort();
  const choose = async (path) => {
    await app.click('Choose a file…');
    await computer.chooseFile('Choose a file to import', path);
  };
  return { computer, app, items, titles, choose };
}

test('a file is previewed, imported and undone', async (t) => {
  const { computer, app, items, titles, choose } = await openVault(t, [LIBRARY]);
  const file = await computer.file(LASTPASS, 'lastpass_export.csv');
  await app.click('Import');
  await app.select('I am coming from', 'LastPass');
  await app.inspect('import-start');

  await choose(file);
  await app.see('LastPass CSV');
  await app.see('1 duplicate to skip');
  await app.see(MARKUP);
  await app.see('its password has an HTML code');
  assert.doesNotMatch(await app.evaluate(() => document.body.innerHTML), /ferry secret|GEZDGNBV|Shed: 34/);
  assert.deepEqual(await titles(), ['Library']);
  await app.inspect('import-preview');

  await app.click('Import 3 items');
  await app.see('Now delete the export file');
  assert.deepEqual(await titles(), ['Door codes', 'Ferry tickets', 'Flour mill', 'Library']);
  await app.inspect('import-done');
  await app.click('Show items');
  await app.see('Ferry tickets');

  await app.click('Import');
  await app.click('Undo import');
  await app.see('Import undone: 3 items removed.');
  assert.deepEqual(await titles(), ['Library']);

  await t.test('unknown columns are corrected, and the file is deleted afterwards', async () => {
    const table = await computer.file(
      'Co;Gdzie;Kto;Klucz\nMłyn;https://mlyn.example;mlynarz; 007 \n',
      'hasla.csv',
    );
    await choose(table);
    await app.see('Which column holds the passwords?');
    await app.seeNo('mlynarz');
    await app.inspect('import-columns');
    await app.click('Show examples that may be passwords');
    await app.see('mlynarz');
    await app.select('Column 4 holds', 'Password');
    await app.seeNo('Which column holds the passwords?');
    await app.click('Import 1 item');
    await app.click('Delete the file…');
    await app.click('Delete');
    await app.seeNo('Now delete the export file');
    assert.equal(existsSync(table), false);
    assert.equal((await items()).find(({ title }) => title === 'mlyn.example').password, ' 007 ');
  });
});

test('the welcome screen leads through a new vault to the import', async (t) => {
  const app = await (await startComputer(t)).launch();
  await app.click('Bring my passwords');
  await app.paste('Master password', PASSWORD);
  await app.paste('Type it again', PASSWORD);
  await app.click('Continue');
  await keepKey(app);
  await app.click('Not now');
  await app.see('Drop an export file here');
});

test('an export takes the master password, and comes back in with its own', async (t) => {
  const { computer, app, choose } = await openVault(t, [{ ...LIBRARY, password: '=1+1' }]);
  const save = async (name) => {
    await app.paste('Master password', PASSWORD);
    await app.click('Save as…');
    await computer.chooseFile('Save the export', join(computer.home, name));
    await app.see('Exported 1 item');
    return join(computer.home, name);
  };
  await app.click('Import');
  await app.click('Export instead');
  await app.click('CSV for another manager');
  await app.see('This file will not be encrypted');
  await app.see('A spreadsheet would run cells');
  await app.inspect('export');
  await app.click('Export 1 item…');
  await app.paste('Master password', 'not it');
  await app.click('Save as…');
  await app.see('That password is not right');
  assert.match(await readFile(await save('out.csv'), 'utf8'), /"reader","=1\+1"/);

  const filePassword = 'orchid lantern pebble sonata 12';
  await app.click('Sparekey, encrypted');
  await app.seeNo('This file will not be encrypted');
  await app.click('Export 1 item…');
  await app.paste('Password for the file', filePassword);
  await app.paste('Type it again', filePassword);
  await app.click('Continue');
  const sealed = await save('out.sealed');

  await app.click('Import');
  await choose(sealed);
  await app.paste('The file’s password', PASSWORD);
  await app.click('Open');
  await app.see('That password does not open the file');
  await app.inspect('import-password');
  await app.paste('The file’s password', filePassword);
  await app.click('Open');
  await app.see('Everything in this file is already in your vault');
});

test('each health finding leads to its fix, and breaches are checked only on request', async (t) => {
  const hash = createHash('sha1').update(LIBRARY.password).digest('hex').toUpperCase();
  const asked = [];
  const service = createServer((request, response) => {
    asked.push(request.url);
    response.end(`${hash.slice(5)}:${request.url.endsWith(hash.slice(0, 5)) ? 12 : 0}`);
  });
  await new Promise((listening) => service.listen(0, '127.0.0.1', listening));
  t.after(() => (service.closeAllConnections(), service.close()));
  const address = `http://127.0.0.1:${service.address().port}`;

  const { app, items } = await openVault(t, [
    LIBRARY,
    { title: 'Flour mill', username: 'miller', password: 'password1', url: 'http://mill.example/in' },
    { title: 'Ferry tickets', username: 'passenger', password: 'password1' },
  ]);
  await app.click('Health');
  await app.see('2 could be safer');
  await app.inspect('health');
  await app.click('No HTTPS');
  await app.click('Use HTTPS: Flour mill');
  await app.seeNo('Signs in at http://');
  assert.deepEqual((await items()).find(({ title }) => title === 'Flour mill').urls, [
    'https://mill.example/in',
  ]);

  await app.click('Check for breaches…');
  await app.paste('Service', address);
  assert.equal(await app.value('Service'), address);
  assert.deepEqual(asked, []);
  await app.inspect('health-breach-check');
  await app.click('Check now');
  await app.see('Seen 12 times in leaked data');
  assert.deepEqual(
    asked.map((url) => /^\/range\/[0-9A-F]{5}$/.test(url)),
    [true, true],
  );

  await app.click('Change password: Library');
  await app.paste('Password', 'n3w!Kq8#zT5&vB1x');
  await app.click('Save');
  await app.seeNo('Cancel');
  await app.click('Health');
  await app.see('2 could be safer');
  await app.seeNo('Seen 12 times');
});
