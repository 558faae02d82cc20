import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { answerQuestion, installClient, MANIFEST, openPane, socketOf, SWITCH } from './browser/support.mjs';
import { startObserved, startTray, unlockMain } from './desktop/support.mjs';
import { startComputer, until } from './harness/index.mjs';
import { APP } from './harness/paths.mjs';

const MILL = {
  title: 'Mill',
  username: 'miller',
  url: 'https://mill.test',
  password: 'qz7K-stone-ground-Vx93mW-8Jd2Rb',
};
const THEIRS = '{"description": "KeePassXC", "path": "/usr/bin/keepassxc-proxy"}';
const STRANGER = `key:${Buffer.alloc(32, 7).toString('base64')}`;

const refusals = (replies) => replies.map(({ errorCode, message }) => message ?? errorCode);

function frame(message) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(message.length);
  return Buffer.concat([length, Buffer.from(message)]);
}

test('an independent client of the protocol', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  // The usual folder, for which browsers start the program itself.
  const usualHome = join(computer.home, '.local/share/sparekey');
  const env = { SPAREKEY_HOME: '' };
  computer.env.SPAREKEY_HOME = usualHome;
  const manifest = join(computer.home, '.config/chromium/NativeMessagingHosts', MANIFEST);
  await mkdir(dirname(manifest), { recursive: true });
  await writeFile(manifest, THEIRS);
  const [client] = await Promise.all([installClient(computer), computer.createVault([MILL])]);
  let app = await computer.launch({ env });
  const asking = async (steps, ...question) =>
    (await Promise.all([client(...steps), answerQuestion(computer, app, ...question)]))[0];
  let paired;
  await app.unlock();

  await t.test('KeePassXC keeps a browser until the user says otherwise', async () => {
    await openPane(app);
    await app.see(SWITCH);
    assert.ok(!existsSync(socketOf(computer)));
    await app.click(SWITCH);
    await app.click('Use Sparekey instead');
    assert.equal(await readFile(manifest, 'utf8'), THEIRS);
    await app.click('Use Sparekey');
    await app.see(/Chromium\s+Ready/);
    assert.equal(JSON.parse(await readFile(manifest)).path, APP);
    const modes = [socketOf(computer), dirname(socketOf(computer))].map(
      async (path) => (await stat(path)).mode & 0o777,
    );
    assert.deepEqual(await Promise.all(modes), [0o600, 0o700]);
  });

  await t.test('gets nothing unpaired, or when pairing is declined', async () => {
    assert.deepEqual(refusals(await client(STRANGER, MILL.url, { action: 'generate-password' })), [
      '8',
      '8',
      '8',
    ]);
    assert.deepEqual(
      refusals(await asking(['pair', { action: 'get-database-groups' }], 'Pair a browser', 'Not now')),
      ['6', '8'],
    );
  });

  await t.test('pairs and reads a login', async () => {
    const [{ name, key }] = await asking(['pair'], 'Pair a browser', 'Pair');
    assert.equal(name, 'My browser');
    paired = `key:${key}`;
    const [, [login], { password }] = await asking(
      [paired, MILL.url, { action: 'generate-password' }],
      MILL.url,
      'Always allow',
    );
    assert.deepEqual([login.name, login.login, login.password], [MILL.title, MILL.username, MILL.password]);
    assert.match(password, /^\S{16,}$/);
  });

  await t.test('gets nothing for a replay, a look-alike, plain http or a blocked site', async () => {
    const pages = ['https://mill.test.evil.test', 'https://mi11.test', 'http://mill.test'];
    const [, ...replies] = await client(paired, `twice:${MILL.url}`, ...pages);
    assert.deepEqual(refusals(replies), ['4', '15', '15', '15']);
    const ads = 'https://ads.mill.test';
    const [, ...blocked] = await asking([paired, ads, ads], ads, 'Block site');
    assert.deepEqual(refusals(blocked), ['6', '6']);
  });

  await t.test('the host refuses an oversized frame', async () => {
    const { allowed_origins: origins } = JSON.parse(await readFile(manifest));
    const input = frame(JSON.stringify({ action: 'change-public-keys', padding: 'x'.repeat(2 ** 20) }));
    await assert.rejects(computer.run(APP, [origins[0]], { input }), /larger than 1 MiB/);
  });

  await t.test('locking leaves nothing that was filled or saved in memory', async () => {
    await app.stop();
    const tray = await startTray(computer);
    const observed = await startObserved(computer);
    await unlockMain(computer, tray);
    const saved = 'h4Tn-saved-from-the-browser-Lw06-cYp5';
    const save = { action: 'set-login', url: MILL.url, login: 'second', password: saved };
    const [, , logins] = await client(paired, save, MILL.url);
    assert.deepEqual(logins.map(({ password }) => password).sort(), [saved, MILL.password]);
    // An allocator overwrites the start of a freed block.
    const needles = { saved: Buffer.from(saved.slice(16)), filled: Buffer.from(MILL.password.slice(16)) };
    const scan = async () => (await observed.look(needles)).flatMap(({ found }) => found);
    assert.notDeepEqual(await scan(), []);
    await computer.run(APP, ['--lock']);
    await tray.shows('locked');
    await until('a clean scan', async () => (assert.deepEqual(await scan(), []), true));
    assert.deepEqual(refusals(await client(paired, MILL.url)), ['1', '1']);
    await observed.stop();
    app = await computer.launch({ env });
    await app.unlock();
  });

  await t.test('a site and a pairing can be revoked', async () => {
    await openPane(app);
    await app.see(/ads.mill.test\s+Blocked/);
    await app.inspect('browser-settings');
    await app.click(`Forget ${MILL.url}`);
    await app.seeNo('Allowed');
    assert.equal((await asking([paired, MILL.url], MILL.url, 'Not now'))[1].errorCode, '6');
    await app.useWindow('main');
    await app.click('Unpair My browser');
    await app.click('Unpair');
    await app.see('Pair a browser');
    assert.deepEqual(refusals(await client(paired, MILL.url)), ['8', '8']);
  });

  await t.test('the switch closes the socket and gives the browser back', async () => {
    await app.click(SWITCH);
    await app.seeNo('Chromium');
    assert.equal(await readFile(manifest, 'utf8'), THEIRS);
    assert.ok(!existsSync(socketOf(computer)));
  });
});
