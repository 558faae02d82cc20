import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as guardian from './guardian-steps.mjs';
import { startComputer, until } from './harness/index.mjs';
import * as user from './recovery-steps.mjs';

/** The app has no switch for its clock, so libfaketime moves the one it reads. */
const TWO_HOURS_LATER = {
  LD_PRELOAD: '/usr/$LIB/faketime/libfaketimeMT.so.1',
  FAKETIME: '+2h',
  DONT_FAKE_MONOTONIC: '1',
  NO_FAKE_STAT: '1',
};

const WARNING = 'disables the key or shares that started it for 30 days';

test('the wait, with a keychain that starts late and a real notice daemon', async (t) => {
  const computer = await startComputer(t);
  const firstKey = await computer.createVault([{ title: 'Harbour Bank' }]);
  computer.start('dunst');
  let app = await computer.launch();
  const chapter = user.chaptersOf(t);
  let key;

  const waiting = async () => (await app.call('guardian', 'waiting')).value;

  async function enterKey() {
    await user.declare(app, 'Recovery key');
    await user.enter(app, 'Recovery key', key);
  }

  async function startWait() {
    await app.lock();
    await app.click('Forgot your password?');
    await enterKey();
    await app.click('Start the wait');
    await app.see('Come back between');
  }

  async function replaceCancelledKey() {
    await app.unlock();
    await app.see('Someone else may have your recovery key');
    await app.inspect('guardian-replace');
    await app.click('Replace now');
    await user.authorise(app);
    key = await user.keepKey(app);
    await guardian.closeWhatChanged(app);
    await app.seeNo('Someone else may have');
  }

  await chapter('it cannot be turned on until there is a keychain', async () => {
    await app.unlock();
    await app.click('Recovery');
    await app.click('Change level');
    await app.click('Make recovery wait');
    await app.select('Length of the wait', '1 hour');
    await app.click('Continue');
    await user.authorise(app);
    await app.see('This computer has no keychain running');

    await computer.startKeyring();
    await user.authorise(app);
    await guardian.acceptLevel(app, 'Recovery key + wait');
    key = await user.keepKey(app);
    await user.keepCodes(app);
    await guardian.closeWhatChanged(app);
    await app.see('Recovery waits 1 hour');
  });

  await chapter(
    'the desktop notice asks before it cancels, and the next unlock replaces the key',
    async () => {
      await until('the earlier notice', async () =>
        Number(await computer.run('dunstctl', ['count', 'displayed'])),
      );
      await startWait();
      await app.inspect('guardian-wait-step');
      await until('the notice to cancel the recovery', async () => {
        await computer.run('dunstctl', ['action', '0']);
        return (await app.text()).includes('Cancel the recovery of “Personal”?');
      });
      await app.see(WARNING);
      assert.equal((await waiting()).length, 1);
      await app.click('Cancel and disable');
      await app.see('no longer waiting');
      await app.click('Start again');
      await user.enter(app, 'Recovery key', key);
      await app.click('Start the wait');
      await app.see('the guardian refuses them');
      await app.restart();
      await replaceCancelledKey();
    },
  );

  await chapter('after a restart, the lock screen withdraws it with the same key and no other', async () => {
    await startWait();
    await app.restart();
    await app.click('Cancel recovery');
    await app.see(WARNING);
    await app.inspect('guardian-cancel');
    await app.click('Keep waiting');
    await app.click('Cancel recovery');
    await app.click('Withdraw');
    await app.paste('Recovery key', firstKey);
    await app.click('Withdraw');
    await app.see('Look for the newest kit');
    await app.inspect('guardian-withdraw');
    assert.equal((await waiting()).length, 1);
    await app.paste('Recovery key', key);
    await app.click('Withdraw');
    await app.see('The recovery was withdrawn');
    await app.seeNo('is waiting');
    await app.unlock();
  });

  await chapter('the unlocked banner asks too, and withdraws without the key', async () => {
    await startWait();
    await app.restart();
    await app.unlock();
    await app.click('Cancel recovery');
    await app.see(WARNING);
    await app.click('Withdraw');
    await app.seeNo('is waiting');
    assert.deepEqual((await app.call('guardian', 'overview')).value.cancelled, []);
  });

  await chapter('the countdown survives a restart, and freezes changes', async () => {
    await startWait();
    await app.restart();
    await app.see(/can be finished in 00:5\d:\d\d/);
    await app.inspect('guardian-banner-locked');
    await app.unlock();
    await app.click('Recovery');
    await app.see('It was me: withdraw');
    await app.inspect('guardian-banner');
    await app.click('Change level');
    await app.click('Continue');
    await user.authorise(app);
    await app.see('its security cannot change meanwhile');
    await app.click('Cancel');
  });

  await chapter('once it is over, the key is entered again', async () => {
    await app.stop();
    app = await computer.launch({ env: TWO_HOURS_LATER });
    await app.see('The wait is over');
    await app.click('It was me: continue');
    await enterKey();
    await user.chooseNewPassword(app, 'pewter lantern orchid sleet');
    await app.click('Continue');
    key = await user.keepKey(app);
    assert.match(await user.openRecoveredVault(app), /recovered with: recovery key, wait\./);
    await app.see('Harbour Bank');
  });

  await chapter('the banner cancels it too', async () => {
    await startWait();
    await app.click('Try another way');
    await app.click('Cancel');
    await app.click('Cancel recovery');
    await app.click('Cancel and disable');
    await app.seeNo('is waiting');
    await app.unlock('pewter lantern orchid sleet');
    await app.see('Someone else may have your recovery key');
  });

  await chapter('30 days on, the same key starts a wait that takes proof to end', async () => {
    await app.stop();
    app = await computer.launch({ env: { ...TWO_HOURS_LATER, FAKETIME: '+31d' } });
    await app.click('Forgot your password?');
    await enterKey();
    await app.click('Start the wait');
    await app.see('Come back between');
    await app.restart();
    await app.see('unlock the vault to cancel it');
    const [{ vault }] = await waiting();
    assert.equal((await app.call('guardian', 'cancel_wait', { vault })).error.code, 'unlock_to_cancel');
    await app.call('guardian', 'withdraw_wait_with', { vault, proof: 'key', typed: [] });
    assert.equal((await waiting()).length, 1);
    await app.click('It was me: withdraw');
    await app.paste('Recovery key', key);
    await app.click('Withdraw');
    await app.seeNo('is waiting');
  });
});
