import assert from 'node:assert/strict';
import { copyFile, readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';
import { installProgram } from './passkey-browser.mjs';
import * as user from './recovery-steps.mjs';

const LOGIN = { title: 'Harbour Bank', password: 'correct-ledger-41' };
const NEW_PASSWORD = 'pewter lantern orchid sleet 73';

test('the QR codes on the rendered sheets recover a backup in an empty home folder', async (t) => {
  const chapter = user.chaptersOf(t);
  const lost = await startComputer(t);
  const inHome = (name) => join(lost.home, name);
  await installProgram(
    lost,
    'lpstat',
    'if [ "$1" = -e ]; then echo Hall; echo Study; else echo "default: Study"; fi',
  );
  await installProgram(lost, 'lp', `cat > "${inHome('printed-on-')}$2.pdf"`);
  await lost.createVault([LOGIN]);
  let backup;

  async function photograph(pdf, page = 1) {
    const pages = ['-f', `${page}`, '-l', `${page}`, '-singlefile'];
    await lost.run('pdftoppm', ['-png', '-r', '100', ...pages, inHome(pdf), inHome(`${pdf}-${page}`)]);
    return inHome(`${pdf}-${page}.png`);
  }

  await chapter('the kit is saved and the trustees’ sheets are printed', async () => {
    const app = await lost.launch();
    await app.unlock();
    await app.click('Recovery');
    await app.click('Manage Recovery key');
    await app.click('Replace');
    await user.authorise(app);
    await app.click('Save PDF');
    await lost.chooseFile('Save as PDF', join(lost.env.SPAREKEY_HOME, 'kit.pdf'));
    await app.see('That is the folder your vault is in');
    await app.inspect('recovery-replace-key');
    await app.click('Save PDF');
    await lost.chooseFile('Save as PDF', inHome('kit.pdf'));
    await app.see('Saved as');
    assert.equal((await stat(inHome('kit.pdf'))).mode & 0o777, 0o600);
    await user.keepKey(app);
    await app.click('Done');

    await app.click('Choose trustees');
    await user.authorise(app);
    for (const [place, name] of ['Sister', 'Großmutter', 'Соседка'].entries()) {
      await app.paste(`Trustee ${place + 1}`, name);
    }
    await app.inspect('recovery-trustees');
    await app.click('Make the sheets');
    await app.click('Print all sheets');
    await app.click('Send to printer');
    await app.see('Sent to the printer');
    await app.inspect('recovery-sheets');
    await user.keepShares(app, 3);
    await app.click('Done');
    await app.stop();
    assert.match(await lost.run('pdftotext', [inHome('printed-on-Study.pdf'), '-']), /For Соседка/);

    const backups = join(lost.env.SPAREKEY_HOME, 'backups');
    const names = (await readdir(backups, { recursive: true })).filter((name) => name.endsWith('.sparekey'));
    backup = join(backups, names.sort().at(-1));
  });

  async function recoverOnNewComputer(t, factor, pictures, keepNewSecret) {
    const computer = await startComputer(t);
    const copy = join(computer.home, 'found.sparekey');
    await copyFile(backup, copy);
    const app = await computer.launch();
    await app.click('Recover from a copy');
    await computer.chooseFile('Choose a copy or backup', copy);
    await user.declare(app, factor);
    for (const picture of pictures) {
      await app.click('Use a picture of the QR code');
      await computer.chooseFile('Choose a picture', picture);
    }
    await user.chooseNewPassword(app, NEW_PASSWORD);
    await app.click('Continue');
    await keepNewSecret(app);
    await user.openRecoveredVault(app);
    await app.see(LOGIN.title);
    const [item] = await computer.cli(['list', '--reveal'], { password: NEW_PASSWORD });
    assert.equal(item.password, LOGIN.password);
    assert.deepEqual(await readFile(copy), await readFile(backup), 'the backup is left as it was');
  }

  await chapter('from the kit', async (t) => {
    await recoverOnNewComputer(t, 'Recovery key', [await photograph('kit.pdf')], user.keepKey);
  });

  await chapter('from two trustees’ sheets', async (t) => {
    const pictures = [
      await photograph('printed-on-Study.pdf', 3),
      await photograph('printed-on-Study.pdf', 1),
    ];
    await recoverOnNewComputer(t, 'Trustees', pictures, (app) => user.keepShares(app, 3));
  });
});
