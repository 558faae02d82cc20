import assert from 'node:assert/strict';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import axe from 'axe-core';
import { PASSWORD } from './computer.mjs';
import { locate } from './locate.mjs';
import { APP, SCREENSHOTS } from './paths.mjs';
import { freePort, until } from './processes.mjs';
import { Key, WebDriver } from './webdriver.mjs';

const SMALLEST = [800, 560];

/** Runs in the page. Without compositing, a screenshot waits for a paint that a still page never makes. */
function keepPainting() {
  const dot = document.body.appendChild(document.createElement('div'));
  Object.assign(dot.style, { position: 'fixed', top: 0, left: 0, width: '1px', height: '1px' });
  const timer = setInterval(() => (dot.style.background = dot.style.background ? '' : '#80808008'), 30);
  window.stopPainting = () => (clearInterval(timer), dot.remove());
}

/** The running app. A `target` is the name a person sees, or `{ css }`. Every step waits for its target. */
export class App {
  #computer;
  #args;
  #env;
  #driverProcess;

  constructor(computer, args, env) {
    this.#computer = computer;
    this.#args = args;
    this.#env = env;
  }

  async start() {
    const inspector = `127.0.0.1:${await freePort()}`;
    const env = { ...this.#env, TAURI_WEBVIEW_AUTOMATION: 'true', WEBKIT_INSPECTOR_SERVER: inspector };
    this.process = this.#computer.start(APP, this.#args, { env });
    await until('the window', async () => {
      if ((await this.#computer.windows('^Sparekey')).length > 0) return true;
      throw new Error(this.process.errors);
    });
    const port = await freePort();
    this.#driverProcess = this.#computer.start('WebKitWebDriver', [
      `--port=${port}`,
      `--target=${inspector}`,
    ]);
    this.driver = await WebDriver.connect(port);
    await this.useWindow('main');
  }

  async stop() {
    await this.process.stop();
    await this.#driverProcess.stop();
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  /** Turns to the 'main' or the 'quick' window. */
  async useWindow(label) {
    this.driver.aimAt(label === 'main' ? '/' : `/${label}.html`);
    await this.waitFor(`the ${label} window`, () => this.evaluate(() => document.body.childElementCount > 0));
  }

  /** Runs `script`, which may be async, in the page. */
  evaluate(script, ...args) {
    return this.driver.send('POST', '/execute/sync', { script: `return (${script})(...arguments)`, args });
  }

  /** Calls the shell as the page would. Resolves to `{ value }` or `{ error }`. */
  call(group, name, args = {}) {
    const invoke = (group, call) =>
      window.__TAURI_INTERNALS__.invoke(group, { call }).then(
        (value) => ({ value }),
        (error) => ({ refused: error }),
      );
    // WebDriver reads an `error` key in a result as its own.
    return this.evaluate(invoke, group, { [name]: args }).then(({ value, refused }) =>
      refused ? { error: refused } : { value },
    );
  }

  /** Like `until`, and a failure says what was on the screen. */
  async waitFor(what, check) {
    try {
      return await until(what, check);
    } catch (error) {
      const shown = (await this.text().catch(() => '(nothing)')).replace(/\n+/g, ' | ');
      await this.#saveScreenshot(`failure-${process.pid}`).catch(() => {});
      throw new Error(`${error.message}\nOn screen:\n${shown}\nLog:\n${this.process.errors}`, {
        cause: error,
      });
    }
  }

  text(css = 'body') {
    return this.evaluate((css) => document.querySelector(css)?.innerText ?? '', css);
  }

  /** Waits for text or a regular expression to show. */
  see(wanted, css) {
    return this.waitFor(`"${wanted}"`, () => this.#shows(wanted, css));
  }

  seeNo(unwanted, css) {
    return this.waitFor(`"${unwanted}" to go`, async () => !(await this.#shows(unwanted, css)));
  }

  async #shows(wanted, css) {
    const text = await this.text(css);
    return wanted instanceof RegExp ? wanted.exec(text) : text.includes(wanted);
  }

  async #withElement(kind, target, act) {
    const done = await this.waitFor(`the ${kind} ${JSON.stringify(target)}`, async () => {
      const element = await this.evaluate(locate, kind, target);
      return element && { result: await act(`/element/${Object.values(element)[0]}`, element) };
    });
    return done.result;
  }

  click(target) {
    return this.#withElement('control', target, (path) => this.#mayClose('POST', `${path}/click`, {}));
  }

  /** With the real pointer. The driver's click may never return if it hides the window. */
  async clickToHide(windowTitle, target) {
    const middleOf = (control) => {
      const { x, y, width, height } = control.getBoundingClientRect();
      return [x + width / 2, y + height / 2].map(Math.round);
    };
    const middle = await this.#withElement('control', target, (_, control) =>
      this.evaluate(middleOf, control),
    );
    const [id] = await this.#computer.windows(`^${windowTitle}$`);
    await this.#computer.xdotool('mousemove', '--window', id, ...middle, 'click', 1);
  }

  /** Replaces a field's text by typing. */
  fill(target, text) {
    return this.#withElement('field', target, async (path, element) => {
      const hadText = await this.evaluate(
        (field) => (field.focus(), field.select(), field.value !== ''),
        element,
      );
      if (hadText) await this.press('Backspace');
      if (text) await this.#mayClose('POST', `${path}/value`, { text });
    });
  }

  /** Replaces a field's text at once, as pasting does. */
  paste(target, text) {
    const insert = (field, text) => (
      field.focus(),
      field.select(),
      document.execCommand('insertText', false, text)
    );
    return this.#withElement('field', target, (_, element) => this.evaluate(insert, element, text));
  }

  select(target, optionLabel) {
    const choose = (select, label) => {
      [...select.options].find((option) => option.text === label).selected = true;
      select.dispatchEvent(new Event('change', { bubbles: true }));
    };
    return this.#withElement('field', target, (_, element) => this.evaluate(choose, element, optionLabel));
  }

  value(target) {
    return this.#withElement('field', target, (path) => this.driver.send('GET', `${path}/property/value`));
  }

  /** Presses keys together, as in 'Enter' or 'Ctrl+Shift+c'. */
  press(chord) {
    const keys = chord.split('+').map((name) => Key[name] ?? name);
    const actions = [
      ...keys.map((value) => ({ type: 'keyDown', value })),
      ...keys.toReversed().map((value) => ({ type: 'keyUp', value })),
    ];
    return this.#mayClose('POST', '/actions', { actions: [{ type: 'key', id: 'keyboard', actions }] });
  }

  /** Sends input that may well destroy the web view it is sent to. */
  async #mayClose(...command) {
    await this.driver.send(...command).catch((error) => {
      if (error.code !== 'no such window') throw error;
    });
  }

  async unlock(password = PASSWORD) {
    await this.paste('Master password', password);
    await this.click('Unlock');
    await this.see('All items', 'nav');
  }

  async lock() {
    await this.click('Lock');
    await this.see('Forgot your password?');
  }

  async resize(width, height, zoom = 1) {
    const [id] = await this.#computer.windows('^Sparekey$');
    await this.#computer.xdotool('windowsize', id, width, height);
    await this.waitFor('the new size', async () => (await this.evaluate(() => innerWidth)) === width / zoom);
  }

  /**
   * Saves target/screenshots/NAME-light.png and NAME-dark.png, and fails on anything that axe finds
   * against WCAG 2.2 AA. With SMALL_WINDOW=1 it does the same at the smallest size, as NAME-small.
   */
  async inspect(name) {
    await this.#inspectBothThemes(name);
    const [path, width, height] = await this.evaluate(() => [location.pathname, innerWidth, innerHeight]);
    if (!process.env.SMALL_WINDOW || path.includes('quick') || width <= SMALLEST[0]) return;
    await this.resize(...SMALLEST);
    await this.#inspectBothThemes(`${name}-small`);
    await this.resize(width, height);
  }

  async #inspectBothThemes(name) {
    if (!(await this.evaluate(() => 'axe' in window))) await this.evaluate(`() => { ${axe.source} }`);
    const audit = async () => {
      const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
      const { violations } = await window.axe.run({ runOnly, preload: false, resultTypes: ['violations'] });
      return violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
    };
    await this.#inBothThemes(async (theme) => {
      await this.#saveScreenshot(`${name}-${theme}`);
      assert.deepEqual(await this.evaluate(audit), []);
    });
  }

  async #inBothThemes(act) {
    const setTheme = (theme) => {
      const before = document.documentElement.dataset.theme ?? 'system';
      document.documentElement.dataset.theme = theme;
      // Two frames later, it has been drawn.
      const frame = () => new Promise(requestAnimationFrame);
      return frame()
        .then(frame)
        .then(() => before);
    };
    const original = await this.evaluate(setTheme, 'light');
    await act('light');
    await this.evaluate(setTheme, 'dark');
    await act('dark');
    await this.evaluate(setTheme, original);
  }

  async #saveScreenshot(name) {
    await mkdir(SCREENSHOTS, { recursive: true });
    await this.evaluate(keepPainting);
    const picture = await this.driver.send('GET', '/screenshot');
    await this.evaluate(() => window.stopPainting());
    await writeFile(join(SCREENSHOTS, `${name}.png`), picture, 'base64');
  }
}
