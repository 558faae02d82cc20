import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PASSWORD, startComputer } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

const LOGIN = { title: 'Harbour Bank', password: 'correct-ledger-41' };
const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

async function assertOpensWith(computer, password) {
  const [item] = await computer.cli(['list', '--reveal'], { password });
  assert.equal(item.password, LOGIN.password);
}

test('the recovery key, whole and then in halves', async (t) => {
  const chapter = user.chaptersOf(t);
  const computer = await startComputer(t);
  const key = await computer.createVault([LOGIN]);
  const app = await computer.launch();
  let halves;

  await chapter('with nothing in hand, the wizard says so and where to look', async () => {
    await app.click('Forgot your password?');
    await app.click('I have none of these');
    await app.see('Nobody can open it for you');
    await app.see('Sparekey recovery kit');
    await app.inspect('recovery-dead-end');
    await app.click('I found something');
  });

  await chapter('a typo is located as it is typed', async () => {
    await user.declare(app, 'Recovery key');
    const groups = key.split('-');
    groups[3] = (groups[3].startsWith('A') ? 'B' : 'A') + groups[3].slice(1);
    await app.paste('Recovery key', groups.join(' '));
    await app.see('Group 4 has a typo');
    await app.inspect('recovery-key-typo');
  });

  await chapter(
    'quitting before the new kit is confirmed keeps the new password and the old key',
    async () => {
      await user.enter(app, 'Recovery key', key.toLowerCase());
      await user.chooseNewPassword(app, NEW_PASSWORD);
      await app.click('Continue');
      await app.click('I have saved it');
      await app.click('Confirm');
      await app.see('That does not match');
      await app.inspect('recovery-confirm');
      await app.restart();
      await assertOpensWith(computer, NEW_PASSWORD);
    },
  );

  await chapter('the key recovers the vault and is replaced', async () => {
    await app.click('Forgot your password?');
    await user.declare(app, 'Recovery key');
    await user.enter(app, 'Recovery key', key);
    await user.chooseNewPassword(app, NEW_PASSWORD);
    await app.click('Continue');
    assert.notEqual(await user.shownSecret(app), key);
    await app.inspect('recovery-new-kit');
    await app.click('Split it into two halves');
    halves = [await user.shownSecret(app, 'Half 1'), await user.shownSecret(app, 'Half 2')];
    await app.inspect('recovery-halves');
    await user.confirmGroups(app, ...halves);
    await app.see('Delete older backups');
    await app.inspect('recovery-done');
    assert.match(await user.openRecoveredVault(app), /recovery key was replaced/);
    await assertOpensWith(computer, NEW_PASSWORD);
    await assert.rejects(assertOpensWith(computer, PASSWORD));
  });

  await chapter('the used key is refused, and the halves of the new one work', async () => {
    await app.lock();
    await app.click('Forgot your password?');
    await user.declare(app, 'Recovery key');
    await user.enter(app, 'Recovery key', key);
    await app.see("not this vault's recovery key");
    await user.enter(app, 'Recovery key', halves[1]);
    await app.see('Now enter the other');
    await user.enter(app, 'Recovery key', halves[0]);
    await user.chooseNewPassword(app, PASSWORD);
    await app.click('Continue');
    await user.keepKey(app);
    await user.openRecoveredVault(app);
    await assertOpensWith(computer, PASSWORD);
  });
});

test('trustees: bad shares are named, and used ones are replaced', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault([LOGIN]);
  const issue = () => computer.cli(['recovery', 'trustees', '--shares', '3', '--threshold', '2']);
  const { shares: outdated } = await issue();
  const { shares } = await issue();
  const app = await computer.launch();

  await app.click('Forgot your password?');
  await app.click('Trustees');
  await app.inspect('recovery-inventory');
  await app.click('Continue');
  await user.enter(app, 'Share', shares[1]);
  await app.see('Share 2 is good');
  await user.enter(app, 'Share', shares[1]);
  await app.see('That is Share 2 again');
  await user.enter(app, 'Share', outdated[0]);
  await app.see('from an older set');
  await app.inspect('recovery-shares');
  await user.enter(app, 'Share', shares[2]);

  await user.chooseNewPassword(app, NEW_PASSWORD);
  await app.click('Remove Recovery key');
  await app.see('Will be removed');
  await app.inspect('recovery-review');
  await app.click('Keep Recovery key');
  await app.seeNo('Will be removed');
  await app.click('Continue');
  await user.keepShares(app, 3);
  const changed = await user.openRecoveredVault(app);
  assert.match(changed, /shares was replaced/);
  assert.doesNotMatch(changed, /recovery key/);
  await assertOpensWith(computer, NEW_PASSWORD);
});
