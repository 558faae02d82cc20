import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  enter,
  gone,
  HOTKEY,
  MAIN,
  openQuick,
  prefer,
  QUICK,
  startLoginForm,
  startTray,
  usable,
} from './desktop/support.mjs';
import { PASSWORD, startComputer, until } from './harness/index.mjs';
import { APP } from './harness/paths.mjs';
import { startBrowser } from './passkey-browser.mjs';

const PIN = '4827';
const HARBOUR = {
  title: 'Harbour Bank',
  username: 'ada@example.test',
  password: 'tide-Pool-73!',
  otp: 'JBSWY3DPEHPK3PXP',
};
const GARDEN = { title: 'Garden Club', username: 'ada', password: 'compost-Heap-19' };

const keychainEntries = async (computer) =>
  (await computer.run('secret-tool', ['search', '--all', 'service', 'Sparekey'])).match(/^label = /gm)
    ?.length ?? 0;

async function openSetUp(app) {
  await app.click('Settings');
  await app.click('Locking');
  await app.click('Set up…');
  await app.paste('Master password', PASSWORD);
}

test('a PIN is set up, opens quick access after a restart, and ends after five wrong tries', async (t) => {
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault([HARBOUR, GARDEN]);
  await prefer(computer, { clearClipboardSeconds: null });
  const app = await computer.launch();
  await app.unlock();

  await t.test('a missing keychain is named, and one that starts late is found', async () => {
    await openSetUp(app);
    await app.paste('New PIN', PIN);
    await app.inspect('quick-unlock-set-up');
    await app.click('Turn on');
    await app.see('no keychain running');
    await computer.startKeyring();
    await app.click('Turn on');
    await app.see('PIN, until');
    await app.inspect('settings-locking');
    assert.equal(await keychainEntries(computer), 1);
  });

  await t.test('hotkey, PIN, three letters, Enter', async () => {
    await app.restart();
    await app.see('Unlock with your PIN');
    await app.inspect('unlock-with-pin');
    await computer.xdotool('key', HOTKEY.join('+'));
    await until(
      'quick access',
      async () => (await computer.xdotool('getwindowfocus', 'getwindowname')) === QUICK,
    );
    // Without waiting for the page or the vault, as a person in a hurry would.
    await enter(computer, PIN);
    await enter(computer, 'har');
    await computer.waitForClipboard(HARBOUR.password);
    await gone(computer, QUICK);
    assert.equal(await computer.clipboard('x-kde-passwordManagerHint'), 'secret');
  });

  await t.test('other keys copy the user name and the code, or open the item', async () => {
    await openQuick(computer);
    await app.useWindow('quick');
    await app.see('Garden Club');
    await app.inspect('quick-search');
    await computer.xdotool('key', 'Down', 'ctrl+b');
    await computer.waitForClipboard(HARBOUR.username);
    await gone(computer, QUICK);
    await openQuick(computer);
    await enter(computer, 'har', 'ctrl+t');
    await until('a code', async () => /^\d{6}$/.test(await computer.clipboard()));
    await gone(computer, QUICK);
    await openQuick(computer);
    await enter(computer, 'har', 'ctrl+o');
    await app.useWindow('main');
    await app.see('One-time password');
  });

  await t.test('locking clears the clipboard', async () => {
    await app.lock();
    await computer.waitForClipboard('');
  });

  await t.test('wrong PINs add up across a restart', async () => {
    for (const warning of ['4 tries', '3 tries', '2 tries']) {
      await app.paste('PIN', '0000');
      await app.click('Unlock with your PIN');
      await app.see(warning);
    }
    await app.restart();
    await openQuick(computer);
    // In this order, because WebDriver takes the keyboard from the native field.
    await enter(computer, '0000');
    await app.useWindow('quick');
    await app.see('one more wrong try');
    await app.inspect('quick-pin');
    await enter(computer, '0000');
    await app.see('the PIN was wrong five times');
    await app.inspect('quick-ended');
    assert.equal(await keychainEntries(computer), 0);
    const { error } = await app.call('quick', 'unlock_quickly', { method: 'pin', pin: PIN });
    assert.equal(error.code, 'quick_unlock_ended');
    await enter(computer, PASSWORD);
    await app.see('Garden Club');
    await app.useWindow('main');
    await app.see('Set it up again');
  });
});

test('a passkey, or no prompt at all, opens quick access', async (t) => {
  const computer = await startComputer(t, { windowManager: true, keyring: true });
  const browser = await startBrowser(t, computer);
  await computer.createVault([GARDEN]);
  const app = await computer.launch();
  await app.unlock();
  await openSetUp(app);
  await app.click('Passkey');
  await app.click('Turn on');
  await browser.answer();
  await app.see('Passkey, until');
  await app.lock();
  await computer.run(APP, ['--quick']);
  await browser.answer();
  await app.useWindow('quick');
  await app.see('Garden Club');
  await computer.xdotool('key', 'Escape');
  await gone(computer, QUICK);

  await app.useWindow('main');
  const noPrompt = { password: PASSWORD, method: 'noPrompt', pin: '', days: 1 };
  assert.equal((await app.call('desktop', 'enable_quick_unlock', noPrompt)).error, undefined);
  await app.lock();
  await app.see('Unlock with this computer');
  await computer.run(APP, ['--quick']);
  await app.useWindow('quick');
  await app.see('Garden Club');
});

test('the login is typed into the window that had the keyboard', async (t) => {
  // More characters than there are unused keys to lend, with dead keys, AltGr and other scripts.
  const awkward = {
    title: 'Zebra',
    username: 'zoë.yz@例.test',
    password: 'Yz^`~"é€ß\\|ÄäΩω😀 абвгдежзийклмнопрстуфхЦ',
  };
  const long = { title: 'Long', username: 'a'.repeat(600), password: 'must-not-leak' };
  const computer = await startComputer(t, { windowManager: true });
  await computer.createVault([awkward, long]);
  const tray = await startTray(computer);
  computer.start(APP);
  await usable(computer, MAIN);
  await enter(computer, PASSWORD);
  await tray.shows('unlocked');
  const keymap = () => computer.run('xkbcomp', ['-xkb', computer.env.DISPLAY, '-']);

  for (const [name, layout, keysFirst] of [
    ['US', ['us'], []],
    ['German, with Caps Lock on', ['de'], ['Caps_Lock']],
    ['Russian as the second layout', ['us,ru', '-option', 'grp:sclk_toggle'], ['Scroll_Lock']],
  ]) {
    await t.test(name, async () => {
      await computer.run('setxkbmap', layout);
      const form = await startLoginForm(computer);
      await openQuick(computer);
      await computer.xdotool('type', 'zeb');
      const layoutBefore = await keymap();
      for (const key of keysFirst) await computer.xdotool('key', key);
      await computer.xdotool('key', 'ctrl+Return');
      await until(
        'the whole login',
        () => [...(form.fields().password ?? '')].length >= [...awkward.password].length,
      );
      assert.deepEqual(form.fields(), { username: awkward.username, password: awkward.password, chat: '' });
      await until('the layout to be put back', async () => (await keymap()) === layoutBefore);
      for (const key of keysFirst) await computer.xdotool('key', key);
      await form.stop();
    });
  }

  await t.test('it stops when another window takes the keyboard', async () => {
    const form = await startLoginForm(computer, { interruptAt: 3 });
    await openQuick(computer);
    await enter(computer, 'long', 'ctrl+Return');
    await until('typing to start', () => form.fields().username);
    await usable(computer, QUICK);
    const { username, password, chat } = form.fields();
    assert.ok(username.length >= 3 && username.length < long.username.length, username);
    assert.deepEqual({ password, chat }, { password: '', chat: '' });
    await computer.xdotool('key', 'Escape');
    await gone(computer, QUICK);
    await form.stop();
  });
});
