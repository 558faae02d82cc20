import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

const NEW_PASSWORD = 'pewter lantern orchid sleet 73';
const MOST_TABS = 60;

/** Runs in the page. */
function focused() {
  const element = document.activeElement;
  const name = element.getAttribute('aria-label') ?? element.labels?.[0]?.innerText ?? element.innerText;
  const hasRing = ({ outlineStyle, boxShadow }) => outlineStyle !== 'none' || boxShadow.endsWith('0px 1px');
  return {
    name: element === document.body ? '' : name.trim().split('\n')[0].trim(),
    hasRing: [element, element.parentElement].map((each) => getComputedStyle(each)).some(hasRing),
  };
}

test('the app can be used by keyboard alone', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  const app = await computer.launch();
  await computer.focus();
  let key;

  async function tabTo(name) {
    await app.see(name);
    for (let presses = 0; presses < MOST_TABS; presses++) {
      const now = await app.evaluate(focused);
      if (now.name === name) return assert.ok(now.hasRing, `"${name}" does not show that it has the focus`);
      await app.press('Tab');
    }
    assert.fail(`Tab never reaches "${name}"`);
  }

  async function press(name, chord = 'Enter') {
    await tabTo(name);
    await app.press(chord);
  }

  async function type(name, text) {
    await tabTo(name);
    await computer.xdotool('type', '--delay', 20, text);
    await app.waitFor(`the text of "${name}"`, async () => (await app.value(name)) === text);
  }

  async function choosePassword(name, password) {
    await type(name, password);
    await type('Type it again', password);
    await app.press('Enter');
  }

  async function keepKey() {
    key = await user.shownSecret(app);
    await press('I have saved it');
    const [text] = await app.see(/^[^]*Group \d[^]*$/, 'form[aria-label="Confirm the recovery key"]');
    for (const [label, group] of text.matchAll(/Group (\d)/g)) await type(label, key.split('-')[group - 1]);
    await app.press('Enter');
  }

  await chapter('the first run, the first login and a copy', async () => {
    await press('Create a vault');
    await choosePassword('Master password', PASSWORD);
    await keepKey();
    await press('Not now');
    await app.see('Add a login');
    await app.press('Ctrl+n');
    await type('Title', 'Harbour Bank');
    await type('Password', 'ledger-Quay-41');
    await app.press('Ctrl+s');
    await app.see('Harbour Bank', '[role=listbox]');
    await app.press('Ctrl+f');
    await computer.xdotool('type', 'harb');
    await app.see('Results');
    await app.press('Enter');
    await computer.waitForClipboard('ledger-Quay-41');
  });

  await chapter('dialogs open by their keys, and Escape closes them', async () => {
    for (const [chord, name] of Object.entries({ 'Ctrl+/': 'shortcuts', 'Ctrl+g': 'generator-alone' })) {
      await app.press(chord);
      await app.see(/\w/, '[role=dialog]');
      await app.waitFor('the focus', () =>
        app.evaluate(() => !!document.activeElement.closest('[role=dialog]')),
      );
      await app.inspect(name);
      await app.press('Escape');
      await app.seeNo(/\w/, '[role=dialog]');
    }
  });

  await chapter('Tab reaches every page, and a rehearsal', async () => {
    await press('Trash');
    await app.inspect('trash');
    for (const page of ['Health', 'Audit trail', 'Settings', 'Recovery']) {
      await press(page);
      await app.waitFor(page, async () => (await app.text('[aria-current=page]')).includes(page));
    }
    await press('Rehearse');
    await type('Recovery key', key);
    await app.press('Enter');
    await app.see('It works');
    await app.inspect('recovery-rehearsal');
    await press('Done');
  });

  await chapter('a recovery', async () => {
    await app.press('Ctrl+l');
    await press('Forgot your password?');
    await app.waitFor(
      'the focus',
      async () => (await app.evaluate(focused)).name === 'What do you still have?',
    );
    await press('Recovery key', ' ');
    await press('Continue');
    await app.see('Try another way');
    await type('Recovery key', key);
    await app.press('Enter');
    await choosePassword('New master password', NEW_PASSWORD);
    await app.see('Check the ways into your vault');
    await press('Continue');
    await keepKey();
    await press('Open my vault');
    await app.see('Harbour Bank');
    assert.equal((await computer.cli(['list'], { password: NEW_PASSWORD })).length, 1);
  });
});
