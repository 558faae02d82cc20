import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  enter,
  gone,
  MAIN,
  openQuick,
  prefer,
  QUICK,
  startService,
  startTray,
  unlockMain,
  usable,
} from './desktop/support.mjs';
import { PASSWORD, startComputer, until } from './harness/index.mjs';
import { APP } from './harness/paths.mjs';

const LOGIN = { title: 'Harbour Bank', password: 'tide-Pool-73!' };
const closeWindow = (computer) => computer.xdotool('key', 'alt+F4');

function inTaskList(computer) {
  const listed = () => computer.run('xprop', ['-root', '_NET_CLIENT_LIST']);
  return until('a window in the task list', async () => /0x\w+/.exec(await listed())?.[0]);
}

test('the tray', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault([LOGIN]);
  await prefer(computer, { closeToTray: true, clearClipboardSeconds: null });
  let tray = await startTray(computer);
  const app = computer.start(APP, ['--background']);
  const canLock = async () => (await tray.menu()).find(({ label }) => label === 'Lock').enabled;

  await t.test('starts locked, with its menu and no window', async () => {
    await tray.shows('locked');
    const labels = (await tray.menu()).map(({ label }) => label);
    assert.deepEqual(labels, ['Quick access', 'Open Sparekey', 'Generate a password', 'Lock', 'Quit']);
    assert.equal(await canLock(), false);
    assert.deepEqual(await computer.windows('^Sparekey'), []);
  });

  await t.test('opens the window, and its icon shows the unlock', async () => {
    const lockedIcon = await tray.property('IconPixmap');
    await tray.choose('Open Sparekey');
    await unlockMain(computer, tray);
    assert.notDeepEqual(await tray.property('IconPixmap'), lockedIcon);
    await until('Lock to be offered', canLock);
  });

  await t.test('keeps running when the window closes, and opens quick access', async () => {
    await closeWindow(computer);
    await gone(computer, MAIN);
    for (const open of [() => tray.choose('Quick access'), tray.click]) {
      await open();
      await usable(computer, QUICK);
      await computer.xdotool('key', 'Escape');
      await gone(computer, QUICK);
    }
  });

  await t.test('generates a password, and locking leaves later copies alone', async () => {
    await tray.choose('Generate a password');
    await until('a password', async () => (await computer.clipboard()).length >= 16);
    await computer.setClipboard('a shopping list');
    await tray.choose('Lock');
    await tray.shows('locked');
    assert.equal(await computer.clipboard(), 'a shopping list');
  });

  await t.test('a second start brings up the first', async () => {
    await computer.run(APP);
    await usable(computer, MAIN);
    assert.equal((await computer.windows(`^${MAIN}$`)).length, 1);
    await closeWindow(computer);
    await gone(computer, MAIN);
  });

  await t.test('the window comes back when the tray goes', async () => {
    await tray.stop();
    await inTaskList(computer);
  });

  await t.test('a tray that starts late gets the icon, and Quit clears the clipboard', async () => {
    tray = await startTray(computer);
    await tray.choose('Generate a password');
    await until('a password', async () => (await computer.clipboard()) !== 'a shopping list');
    // The app may be gone before it answers.
    await tray.choose('Quit').catch(() => {});
    await until('the app to end', () => app.ended);
    assert.equal(await computer.clipboard(), '');
  });
});

test('with no tray, closing the window quits instead of hiding it', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault([LOGIN]);
  await prefer(computer, { closeToTray: true, clearClipboardSeconds: 5 });
  const app = computer.start(APP, ['--quick']);
  await usable(computer, QUICK);
  await enter(computer, PASSWORD);
  await enter(computer, 'har');
  await computer.waitForClipboard(LOGIN.password);
  await computer.waitForClipboard('');
  // Nobody asked for it, but there is no other way to reach the app.
  await gone(computer, QUICK);
  const id = await inTaskList(computer);
  await until('the window to be restored', async () => {
    await computer.xdotool('windowactivate', id);
    return (await computer.xdotool('getwindowfocus', 'getwindowname')) === MAIN;
  });
  await closeWindow(computer);
  await until('the app to end', () => app.ended);
});

test('the settings change the hotkey and start the app at login', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault();
  const app = await computer.launch();
  await app.unlock();
  await app.click('Settings');
  await app.click('Desktop');
  await app.see('shows no tray');
  await app.inspect('settings-desktop');

  const entry = join(computer.home, '.config/autostart/sparekey.desktop');
  await app.click('Start at login');
  await until('the entry', async () => (await readFile(entry, 'utf8')).includes(`"${APP}" --background`));
  await app.click('Start at login');
  await until('the entry to go', () => !existsSync(entry));

  // Openbox holds this one.
  const { preferences } = (await app.call('desktop', 'settings')).value;
  const taken = await app.call('desktop', 'set_preferences', {
    preferences: { ...preferences, hotkey: 'Alt+F4' },
  });
  assert.equal(taken.error.code, 'hotkey_taken');
  await openQuick(computer);
  await computer.focus();
  await gone(computer, QUICK);

  await app.click('Change the shortcut');
  await app.see('Press the new shortcut');
  await computer.xdotool('key', 'ctrl+alt+k');
  await app.see('Ctrl+Alt+K');
  await usable(computer, QUICK, ['Control_L', 'Alt_L', 'k']);
});

test('on Wayland the hotkey comes through the portal', async (t) => {
  // The windows stay on X11: only the session claims to be Wayland.
  const computer = await startComputer(t, { windowManager: true, env: { WAYLAND_DISPLAY: 'absent' } });
  await computer.createVault();
  await prefer(computer, { hotkey: 'Super+Alt+P' });
  const portal = await startService(computer, 'portal');
  computer.start(APP);
  const { session, id, trigger } = await portal.hears('bound');
  assert.equal(trigger, 'ALT+LOGO+p');
  await usable(computer, MAIN);
  const press = `(objectpath '${session}', '${id}', uint64 0, @a{sv} {})`;
  await portal.emit(
    '/org/freedesktop/portal/desktop',
    'org.freedesktop.portal.GlobalShortcuts',
    'Activated',
    press,
  );
  await usable(computer, QUICK);
});
