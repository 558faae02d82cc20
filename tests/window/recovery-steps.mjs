// What a user does on the recovery screens, for any test that passes through them.
import { PASSWORD } from './harness/index.mjs';

/** Waits for the list with this label and resolves to its entries. */
function entries(app, label) {
  const read = (label) =>
    [...document.querySelectorAll(`[aria-label="${label}"] > li`)].map((li) => li.textContent);
  return app.waitFor(label, async () => {
    const found = await app.evaluate(read, label);
    return found.length > 0 && found;
  });
}

/** The key, half or share on show under `label`. */
export async function shownSecret(app, label = 'Recovery key') {
  return (await entries(app, label)).join('-');
}

/** Types back the groups that are asked for, of the key or of its two halves. */
export async function confirmGroups(app, ...secrets) {
  await app.click('I have saved it');
  const [text] = await app.see(/^[^]*[Gg]roup \d[^]*$/, 'form[aria-label="Confirm the recovery key"]');
  for (const [label, half = 1, group] of text.matchAll(/(?:Half (\d), g|G)roup (\d)/g)) {
    await app.fill(label, secrets[half - 1].replace('HALF-', '').split('-')[group - 1]);
  }
  await app.click('Confirm');
}

/** Passes the screen with a new recovery key, and resolves to the key. */
export async function keepKey(app) {
  const key = await shownSecret(app);
  await confirmGroups(app, key);
  return key;
}

export async function shownShares(app, count) {
  const shares = [];
  for (let number = 1; number <= count; number++) {
    await app.click(`Show share ${number}`);
    shares.push(await shownSecret(app, `Share ${number}`));
  }
  return shares;
}

export async function keepShares(app, count) {
  const shares = await shownShares(app, count);
  await app.click('I have a sheet for every trustee');
  await app.click('Continue');
  return shares;
}

export async function keepCodes(app) {
  const codes = await entries(app, 'One-time codes');
  await app.click('I have saved these codes');
  await app.click('Continue');
  return codes;
}

/** Answers "What do you still have?". */
export async function declare(app, ...factors) {
  for (const factor of factors) await app.click(factor);
  await app.click('Continue');
}

export async function enter(app, label, text) {
  // Its boxes have the same labels, and stay until a way in has been chosen.
  await app.seeNo('What do you still have?');
  await app.paste(label, text);
  await app.click(label === 'Share' ? 'Add share' : 'Continue');
}

/** Enters shares, each once the one before has been accepted. */
export async function enterShares(app, shares) {
  for (const [place, share] of shares.entries()) {
    await app.see(`${place} of ${shares.length} shares`);
    await enter(app, 'Share', share);
  }
}

/** Ends on the review of the ways in. */
export async function chooseNewPassword(app, password) {
  await app.paste('New master password', password);
  await app.paste('Type it again', password);
  await app.click('Continue');
  await app.see('Check the ways into your vault');
}

/** Resolves to the list of what changed. */
export async function openRecoveredVault(app) {
  const changed = await entries(app, 'What changed');
  await app.click('Open my vault');
  await app.see('All items', 'nav');
  return changed.join('\n');
}

/** Answers the master password prompt that starts every security change. */
export async function authorise(app, password = PASSWORD) {
  await app.paste('Master password', password);
  await app.click('Continue');
}

/** Like `t.test` for subtests that build on each other: after one fails, the rest are not waited for. */
export function chaptersOf(t) {
  return async (name, body) => {
    let passed = false;
    await t.test(name, (t) => body(t).then(() => (passed = true)));
    if (!passed) throw new Error(`Stopped after "${name}"`);
  };
}
