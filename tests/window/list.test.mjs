import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import { createLargeVault, siteTitle } from './harness/large-vault.mjs';

/** Runs in the page. Whether the row that is painted at that edge of the list has the title. */
function isAt(edge, title) {
  const { left, top, bottom } = document.querySelector('[role=listbox]').getBoundingClientRect();
  const painted = document.elementFromPoint(left + 30, edge === 'top' ? top + 5 : bottom - 5);
  return painted.closest('[role=option]')?.textContent.includes(title);
}

test('a list of 10,000 items draws only what is in view, and reaches every item', async (t) => {
  const computer = await startComputer(t);
  await createLargeVault(computer, 10_000);
  const app = await computer.launch();
  await app.unlock();
  await app.see('10,000');

  await app.click(siteTitle(2));
  await app.press('ArrowDown');
  await app.see(siteTitle(3), 'article');
  await app.press('End');
  await app.see(siteTitle(9999), 'article');
  await app.see(siteTitle(9995), '[role=listbox]');

  await app.evaluate(() => {
    const list = document.querySelector('[role=listbox]');
    list.scrollTop = list.scrollHeight / 2;
  });
  await app.see(siteTitle(5003), '[role=listbox]');
  assert.ok((await app.evaluate(() => document.querySelectorAll('[role=option]').length)) < 50);

  // Typing anywhere searches, and Enter does not outrun the search.
  for (const key of [...'user7342@', 'Enter']) await app.press(key);
  await computer.waitForClipboard('secret-7342');

  // Clearing the search keeps the item in view, and a new search starts from the top.
  await app.press('Escape');
  await app.waitFor('the item, at the foot of the list', () => app.evaluate(isAt, 'bottom', siteTitle(7342)));
  await app.press('s');
  await app.waitFor('the first result', () => app.evaluate(isAt, 'top', siteTitle(0)));
});
