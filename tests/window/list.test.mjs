import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import { createLargeVault, siteTitle } from './harness/large-vault.mjs';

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

  // Repeated, because for a moment after a jump the list holds its place against a script.
  await app.waitFor('the middle of the list', async () => {
    await app.evaluate(() => {
      const list = document.querySelector('[role=listbox]');
      list.scrollTop = list.scrollHeight / 2;
    });
    return (await app.text('[role=listbox]')).includes(siteTitle(5003));
  });
  assert.ok((await app.evaluate(() => document.querySelectorAll('[role=option]').length)) < 50);

  // Typing anywhere searches, and Enter does not outrun the search.
  for (const key of [...'user7342@', 'Enter']) await app.press(key);
  await computer.waitForClipboard('secret-7342');
});
