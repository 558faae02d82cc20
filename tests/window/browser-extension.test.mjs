import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { Firefox, POPUP } from './browser/firefox.mjs';
import { answerQuestion, openPane, SWITCH } from './browser/support.mjs';
import { enter, gone, QUICK, usable } from './desktop/support.mjs';
import { PASSWORD, startComputer, until } from './harness/index.mjs';

const MILL = {
  title: 'Mill',
  username: 'miller',
  url: 'http://www.mill.test',
  password: 'stone-ground-41',
  otp: 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ',
};
const FORM = `<form method="post" action="/home"><p><input id="user" name="username" size="30">
  <p><input id="password" name="password" type="password" size="30"><p><button id="go">Sign in</button></form>`;
const PAGES = {
  '/': FORM,
  '/home': '<h1>Welcome</h1>',
  '/code': '<form><input id="code" name="otp" autocomplete="one-time-code" maxlength="6" size="30"></form>',
};
const PIN = '482915';
const FILL_ICON = '.kpxc-username-icon';

/** The browser's proxy, which plays every site. */
async function startSites(t) {
  const server = createServer((request, response) => {
    const page = PAGES[URL.parse(request.url)?.pathname];
    response.writeHead(page ? 200 : 404, { 'content-type': 'text/html' });
    response.end(`<!doctype html><title>Site</title><body>${page ?? ''}</body>`);
  });
  t.after(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

test('the real extension in Firefox', async (t) => {
  const computer = await startComputer(t, { windowManager: true, keyring: true });
  await computer.createVault([MILL]);
  const [app, firefox] = await Promise.all([computer.launch(), Firefox.start(computer, await startSites(t))]);
  const answer = (...question) => answerQuestion(computer, app, ...question);
  const typed = async () => [
    await firefox.property('#user', 'value'),
    await firefox.property('#password', 'value'),
  ];
  const fills = (password) =>
    until('the form to be filled', async () => {
      await firefox.click(`${FILL_ICON}.unlock-moz`);
      assert.deepEqual(await typed(), [MILL.username, password]);
      return true;
    });
  async function chooseInPopup(button) {
    // The popup looks at the status once, as it opens.
    await until(`${button} in the popup`, async () => {
      await firefox.open(POPUP);
      return until('it to show', () => firefox.property(button, 'offsetWidth'), 5000);
    });
    await firefox.click(button);
  }
  async function signIn(username, password) {
    await firefox.property(FILL_ICON, 'title');
    await firefox.type('#user', username);
    await firefox.type('#password', password);
    await firefox.click('#go');
  }
  await app.unlock();

  await t.test('pairs once the switch is on', async () => {
    await openPane(app);
    await app.click(SWITCH);
    await app.see(/Firefox\s+Ready/);
    await app.inspect('browser-set-up');
    await firefox.addExtension(computer);
    await chooseInPopup('#connect-button');
    await answer('Pair a browser', 'Pair', async () => {
      await app.fill('Name for this browser', 'Firefox at home');
      await app.inspect('browser-pairing');
    });
  });

  await t.test('fills a login, and its one-time password, once the site is allowed', async () => {
    await firefox.open('http://accounts.mill.test/');
    await answer(/http:\/\/accounts.mill.test[^]*Firefox at home[^]*miller/, 'Always allow', async () => {
      assert.deepEqual(await typed(), ['', '']);
      await app.inspect('browser-site');
    });
    await fills(MILL.password);

    await firefox.open('http://accounts.mill.test/code');
    await until('the code', async () => {
      await firefox.click('.kpxc-totp-icon');
      const expected = await computer.run('oathtool', ['--totp', '--base32', MILL.otp]);
      return (await firefox.property('#code', 'value')) === expected.trim();
    });
  });

  await t.test('updates a changed password', async () => {
    await firefox.open('http://accounts.mill.test/');
    await fills(MILL.password);
    await signIn(MILL.username, 'water-wheel-77');
    await firefox.click('#kpxc-banner-btn-update');
    await until('the new password', async () => {
      const [item] = await computer.cli(['list', '--reveal']);
      return item.password === 'water-wheel-77';
    });
  });

  await t.test('saves a new login, which shows in the app', async () => {
    await firefox.open('http://bakery.test/');
    await signIn('baker', 'rye-and-caraway-9');
    await firefox.click('#kpxc-banner-btn-new');
    await answer('wants to save a login for “baker”', 'Allow for 5 minutes', () =>
      app.inspect('browser-save'),
    );
    await app.useWindow('main');
    await app.click('All items');
    await app.see(/bakery.test\s+baker/);
    const [saved] = await computer.cli(['list', 'bakery', '--reveal']);
    assert.deepEqual([saved.urls, saved.password], [['http://bakery.test/'], 'rye-and-caraway-9']);
  });

  await t.test('locks the vault, and offers quick unlock', async () => {
    await app.call('desktop', 'enable_quick_unlock', {
      password: PASSWORD,
      method: 'pin',
      pin: PIN,
      days: 1,
    });
    await chooseInPopup('#lock-database-button');
    await app.see('Forgot your password?');
    await firefox.open('http://accounts.mill.test/');
    await firefox.click(`${FILL_ICON}.lock-moz`);
    await usable(computer, QUICK);
    assert.deepEqual(await typed(), ['', '']);
    await enter(computer, PIN);
    await gone(computer, QUICK);
    await fills('water-wheel-77');
  });

  await t.test('asks to be paired again after a new master password', async () => {
    await app.useWindow('main');
    await app.call('vault', 'begin_change', { password: PASSWORD });
    await app.call('vault', 'stage_password', { password: 'otter lantern quarry mitten 31' });
    assert.equal((await app.call('vault', 'commit_change')).error, undefined);
    await chooseInPopup('#connect-button');
    await answer('Pair a browser', 'Pair');
    await firefox.open('http://accounts.mill.test/');
    await answer('accounts.mill.test', 'Allow for 5 minutes');
    await fills('water-wheel-77');
  });
});
