import assert from 'node:assert/strict';
import { createDecipheriv, hkdfSync } from 'node:crypto';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  enter,
  gone,
  MAIN,
  openQuick,
  prefer,
  QUICK,
  startObserved,
  startService,
  startTray,
  unlockMain,
  usable,
} from './desktop/support.mjs';
import { PASSWORD, startComputer, until } from './harness/index.mjs';
import { APP } from './harness/paths.mjs';

const SESSION = 'org.freedesktop.login1.Session';
const OUR_SESSION = '/org/freedesktop/login1/session/ours';

test('sleep and screen lock lock the vault', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault();
  const [tray, logind] = await Promise.all([startTray(computer), startService(computer, 'logind')]);
  computer.start(APP);
  const sleep = (begins) =>
    logind.emit(
      '/org/freedesktop/login1',
      'org.freedesktop.login1.Manager',
      'PrepareForSleep',
      `(${begins},)`,
    );

  await t.test('sleep waits for the lock', async () => {
    assert.deepEqual(await logind.hears('inhibited'), { event: 'inhibited', what: 'sleep', mode: 'delay' });
    await unlockMain(computer, tray);
    assert.deepEqual(logind.events('released'), []);
    await sleep(true);
    await logind.hears('released');
    await tray.shows('locked');
  });

  await t.test('waking, unlocking the screen and other sessions do not lock', async () => {
    await unlockMain(computer, tray);
    await logind.emit('/org/freedesktop/login1/session/theirs', SESSION, 'Lock', '()');
    await logind.emit('/ScreenSaver', 'org.freedesktop.ScreenSaver', 'ActiveChanged', '(false,)');
    await sleep(false);
    await logind.hears('inhibited', 2);
    await tray.shows('unlocked');
    await computer.run(APP, ['--lock']);
    await tray.shows('locked');
  });

  for (const signal of [
    [OUR_SESSION, SESSION, 'Lock', '()'],
    [
      OUR_SESSION,
      'org.freedesktop.DBus.Properties',
      'PropertiesChanged',
      `('${SESSION}', {'LockedHint': <true>}, @as [])`,
    ],
    ['/ScreenSaver', 'org.freedesktop.ScreenSaver', 'ActiveChanged', '(true,)'],
    ['/org/gnome/ScreenSaver', 'org.gnome.ScreenSaver', 'ActiveChanged', '(true,)'],
  ]) {
    await t.test(`${signal[1]}.${signal[2]}`, async () => {
      await unlockMain(computer, tray);
      const [before] = await computer.windows(`^${MAIN}$`);
      await logind.emit(...signal);
      await tray.shows('locked');
      await until(
        'the window to be replaced',
        async () => !(await computer.windows(`^${MAIN}$`)).includes(before),
      );
    });
  }
});

test('an unused vault locks by itself', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault();
  const app = await computer.launch();
  await app.unlock();
  const { preferences } = (await app.call('desktop', 'settings')).value;
  assert.equal(preferences.lockAfterSeconds, 600);
  await app.click('Settings');
  await app.evaluate((call) => void window.__TAURI_INTERNALS__.invoke('desktop', { call }), {
    set_preferences: { preferences: { ...preferences, lockAfterSeconds: 2 } },
  });
  await app.see('Sparekey is locked');
});

async function recordPath({ env }) {
  const name = (await readdir(env.SPAREKEY_HOME)).find((file) => file.startsWith('quick-unlock-'));
  return join(env.SPAREKEY_HOME, name);
}

/** Opens a no-prompt quick unlock as docs/desktop.md describes it, to learn the key to look for. */
async function learnVaultKey(computer) {
  const app = await computer.launch();
  await app.unlock();
  await app.call('desktop', 'enable_quick_unlock', {
    password: PASSWORD,
    method: 'noPrompt',
    pin: '',
    days: 1,
  });
  await app.stop();
  const record = JSON.parse(await readFile(await recordPath(computer), 'utf8'));
  const stored = await computer.run('secret-tool', ['lookup', 'service', 'Sparekey']);
  const secret = Buffer.from(JSON.parse(Buffer.from(stored, 'base64')).secret, 'base64');

  const label = 'sparekey/1/quick-unlock';
  const hex = (number, digits) => Buffer.from(number.toString(16).padStart(digits, '0'), 'hex');
  const parts = [
    Buffer.from(label),
    hex(record.vault),
    hex(record.generation),
    hex(record.createdAt, 16),
    hex(record.expiresAt, 16),
  ];
  const sealed = Buffer.from(record.sealedKey, 'base64');
  const cipher = createDecipheriv(
    'aes-256-gcm',
    Buffer.from(hkdfSync('sha256', secret, '', label, 32)),
    sealed.subarray(0, 12),
  );
  cipher
    .setAAD(Buffer.concat(parts.flatMap((part) => [hex(part.length, 8), part])))
    .setAuthTag(sealed.subarray(-16));
  return Buffer.concat([cipher.update(sealed.subarray(12, -16)), cipher.final()]);
}

/** Each half is looked for by itself, since an allocator overwrites the start of a freed block. */
function needlesFor(secrets) {
  const forms = Object.entries(secrets).flatMap(([name, secret]) =>
    typeof secret === 'string'
      ? [
          [name, Buffer.from(secret)],
          [`${name} (UTF-16)`, Buffer.from(secret, 'utf16le')],
        ]
      : [[name, secret]],
  );
  return Object.fromEntries(
    forms.flatMap(([name, bytes]) => [
      [`${name}, first half`, bytes.subarray(0, bytes.length / 2)],
      [`${name}, second half`, bytes.subarray(bytes.length / 2)],
    ]),
  );
}

test('locking leaves no secret in the memory of any process', async (t) => {
  const planted = { title: 'Planted', username: 'someone', password: 'qz7Kplanted-Vx93mWitem-secret-8Jd2Rb' };
  const typed = 'h4Tn-typed-into-the-editor-Lw06-cYp5';
  const computer = await startComputer(t, { windowManager: true, keyring: true });
  await computer.createVault([planted]);
  await prefer(computer, { clearClipboardSeconds: null });
  const vaultKey = await learnVaultKey(computer);
  const needles = needlesFor({
    'master password': PASSWORD,
    'vault key': vaultKey,
    'vault key in Base64': vaultKey.toString('base64'),
    'item secret': planted.password,
    'typed secret': typed,
  });
  const tray = await startTray(computer);
  const app = await startObserved(computer);
  async function scan(secret = '') {
    const wanted = Object.entries(needles).filter(([name]) => name.startsWith(secret));
    const processes = await app.look(Object.fromEntries(wanted));
    return processes.flatMap(({ name, found }) => found.map((hit) => `${name}: ${hit}`));
  }
  const holds = async (program, secret) => (await scan(secret)).some((hit) => hit.startsWith(program));
  const finds = (program, secret) => until(`the ${secret} in ${program}`, () => holds(program, secret));
  async function lockAndFindNothing() {
    await computer.run(APP, ['--lock']);
    await tray.shows('locked');
    // The web views' processes take a moment to end.
    await until('a clean scan', async () => (assert.deepEqual(await scan(), []), true));
  }

  await t.test('after the master password, revealing, copying and editing', async () => {
    await unlockMain(computer, tray);
    await openQuick(computer);
    await enter(computer, 'pla', 'ctrl+o');
    await gone(computer, QUICK);
    await until('the password to be copied', async () => {
      await computer.xdotool('key', 'ctrl+c');
      return (await computer.clipboard()) === planted.password;
    });
    await computer.xdotool('key', 'ctrl+r');
    await finds('WebKitWeb', 'item secret');
    await computer.xdotool('key', 'ctrl+n');
    await until('the editor to take the text', async () => {
      await computer.xdotool('type', typed);
      return holds('WebKitWeb', 'typed secret');
    });
    await finds('sparekey', 'item secret');
    await finds('sparekey', 'vault key');
    assert.ok((await app.look())[0].lockedKib > 0, 'keys are in locked memory');
    await lockAndFindNothing();
  });

  async function copyThroughQuickAccess(unlock) {
    await usable(computer, MAIN);
    await openQuick(computer);
    await unlock();
    await tray.shows('unlocked');
    await enter(computer, 'pla');
    await computer.waitForClipboard(planted.password);
    await finds('sparekey', 'vault key');
  }

  await t.test('after a quick unlock and a copy', async () => {
    await copyThroughQuickAccess(() => {});
    await lockAndFindNothing();
  });

  await t.test('after the master password in quick access', async () => {
    await rm(await recordPath(computer));
    await copyThroughQuickAccess(async () => {
      await computer.xdotool('type', PASSWORD);
      await finds('sparekey', 'master password');
      await computer.xdotool('key', 'Return');
    });
    await lockAndFindNothing();
  });

  await t.test('no process would leave a core dump', async () => {
    for (const { pid } of await app.look()) {
      assert.match(await readFile(`/proc/${pid}/limits`, 'utf8'), /^Max core file size +0 +0 /m);
      assert.equal((await readFile(`/proc/${pid}/coredump_filter`, 'utf8')).trim(), '00000000');
    }
  });
});
