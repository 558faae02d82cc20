import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { startComputer } from './harness/index.mjs';

const markup = (name) =>
  `<img src=x onerror="window.ran='${name}'"><script>window.ran='${name}'</script><b>${name}`;

test('the web view is contained', async (t) => {
  const computer = await startComputer(t);
  await computer.createVault();
  const app = await computer.launch();
  await app.unlock();

  await t.test('an item whose every field is HTML or script shows as text', async () => {
    const folder = '<img src=x onerror="window.ran=1">';
    const content = {
      kind: 'service-credential',
      title: markup('title'),
      fields: { domain: markup('domain'), password: markup('password'), [markup('name')]: markup('unknown') },
      custom: [{ label: markup('label'), value: markup('value'), type: 'text' }],
      urls: [{ url: "javascript:window.ran='address'" }, { url: markup('website') }],
      devices: [{ name: markup('device'), certificate: markup('certificate') }],
      notes: markup('notes'),
      tags: [markup('tag')],
      folder,
    };
    const edit = { id: null, base: [], content };
    const pick = (edit) =>
      void window.__TAURI_INTERNALS__.invoke('vault', { call: { pick_attachment: { edit } } });
    await app.evaluate(pick, edit);
    await computer.chooseFile('Attach a file', await computer.file('text'));
    const draft = await app.waitFor('the file', async () => (await app.call('vault', 'draft')).value);
    draft.content.attachments[0].name = markup('file');
    await app.call('vault', 'save_item', { edit: draft });
    const assertInert = async () => {
      const found = () => [
        window.ran ?? null,
        document.querySelectorAll('body :is(b, script, img[src=x])').length,
      ];
      assert.deepEqual(await app.evaluate(found), [null, 0]);
    };

    await app.click(markup('title'));
    await app.see(markup('title'), 'article');
    await app.press('Ctrl+r');
    const names = 'domain password name unknown label value website device certificate notes tag file';
    for (const name of names.split(' ')) await app.see(markup(name), 'article');
    await app.see(markup('domain'), '[role=listbox]');
    await app.see(markup('tag'), 'nav');
    await app.see(folder, 'nav');
    await app.click(`Copy ${markup('label')}`);
    await app.see(`${markup('label')} copied`);
    await app.click('Open in the browser');
    await app.see('Only http and https addresses are opened');
    await app.inspect('markup');
    await assertInert();

    await app.press('Ctrl+e');
    assert.equal(await app.value('Title'), markup('title'));
    await app.paste('Title', markup('renamed'));
    await assertInert();
    await app.press('Ctrl+s');
    await app.see(markup('renamed'), 'article');
    await app.press('Ctrl+h');
    await app.see(markup('title'), '[role=dialog]');
    await assertInert();
    await app.click('Close');
  });

  await t.test('the page can reach no server and run no script of its own making', async (t) => {
    let requests = 0;
    const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1');
    t.after(() => server.close());
    await once(server, 'listening');
    const tryEverything = (url) => {
      window.refused = [];
      addEventListener('securitypolicyviolation', (event) => window.refused.push(event.effectiveDirective));
      document.head.append(Object.assign(document.createElement('script'), { text: 'window.ran = 1' }));
      new Image().src = url;
      fetch(url).catch(() => {});
      window.open(url);
      location.href = url;
    };
    await app.evaluate(tryEverything, `http://127.0.0.1:${server.address().port}/`);
    await app.waitFor('three refusals', async () => {
      const refused = (await app.evaluate(() => window.refused)).join();
      return ['script-src', 'img-src', 'connect-src'].every((directive) => refused.includes(directive));
    });
    await app.click('Trash');
    await app.see('Nothing here');
    assert.deepEqual(await app.evaluate(() => [location.protocol, window.ran ?? null]), ['tauri:', null]);
    assert.equal(requests, 0);
  });

  await t.test('the main window has no permission beyond its own groups of calls', async () => {
    const refusal = (command) => window.__TAURI_INTERNALS__.invoke(command).then(() => 'allowed', String);
    for (const command of [
      'quick',
      'plugin:dialog|open',
      'plugin:event|emit',
      'plugin:webview|create_webview_window',
    ]) {
      assert.match(await app.evaluate(refusal, command), /not allowed/, command);
    }
  });
});
