// Firefox with Debian's KeePassXC-Browser, driven through Marionette.
import { once } from 'node:events';
import { cp, mkdir, readFile, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { until } from '../harness/index.mjs';

const EXTENSION = '/usr/share/webext/keepassxc-browser';
const UUID = '6f2d1c1e-6a0b-4a55-9d59-0c3f5d6f7a10';
export const POPUP = `moz-extension://${UUID}/popups/popup.html`;

/** Every request goes to the proxy on loopback, whatever its host, and no name is looked up. */
const preferences = (proxyPort) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.connectivity-service.enabled': false,
  'dom.security.https_first': false,
  'security.insecure_field_warning.contextual.enabled': false,
  'extensions.webextensions.uuids': JSON.stringify({ 'keepassxc-browser@keepassxc.org': UUID }),
  'marionette.port': 0,
});

export class Firefox {
  #socket;
  #received = Buffer.alloc(0);
  #waiting = new Map();
  #sent = 0;

  static async start(computer, proxyPort) {
    const profile = join(computer.home, '.config/mozilla/firefox/test');
    await mkdir(profile, { recursive: true });
    const lines = Object.entries(preferences(proxyPort)).map(
      (pair) => `user_pref(${pair.map((part) => JSON.stringify(part))});\n`,
    );
    await writeFile(join(profile, 'user.js'), lines.join(''));
    // A browser knows nothing of SPAREKEY_HOME. The other setting aborts it rather than leave loopback.
    const env = { SPAREKEY_HOME: undefined, MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1' };
    const options = ['--headless', '--marionette', '--remote-allow-system-access', '--profile', profile];
    computer.start('firefox-esr', options, { env });
    const port = await until('Firefox', () => readFile(join(profile, 'MarionetteActivePort'), 'utf8'));

    const firefox = new Firefox(connect(Number(port), '127.0.0.1'));
    await once(firefox.#socket, 'data');
    await firefox.#send('WebDriver:NewSession');
    return firefox;
  }

  constructor(socket) {
    this.#socket = socket;
    socket.on('data', (data) => this.#receive(data));
    socket.on('error', () => {});
    socket.on('close', () => this.#waiting.forEach((settle) => settle({ message: 'Firefox has gone.' })));
  }

  /** Debian's copy is partly links, which Firefox's sandbox does not follow. */
  async addExtension(computer) {
    const path = join(computer.home, 'extension');
    await cp(EXTENSION, path, { recursive: true, dereference: true });
    await this.#send('Addon:Install', { path, temporary: true });
  }

  /** Goes there in a new tab, which has the same standing with the extension as the user's. */
  async open(url) {
    const { handle } = await this.#send('WebDriver:NewWindow', { type: 'tab', focus: true });
    await this.#send('WebDriver:SwitchToWindow', { handle });
    await this.#send('WebDriver:Navigate', { url });
  }

  /** Each step waits for its element, which may be in one of the extension's closed shadow roots. */
  click(css) {
    return this.#withElement(css, (id) => this.#send('WebDriver:ElementClick', { id }));
  }

  type(css, text) {
    return this.#withElement(css, async (id) => {
      await this.#send('WebDriver:ElementClear', { id });
      await this.#send('WebDriver:ElementSendKeys', { id, text });
    });
  }

  property(css, name) {
    return this.#withElement(css, (id) => this.#send('WebDriver:GetElementProperty', { id, name }));
  }

  async #withElement(css, act) {
    const { result } = await until(`${css} in Firefox`, async () => {
      const element = await this.#send('WebDriver:ExecuteScript', {
        sandbox: 'system',
        script: `const hosts = [...document.querySelectorAll('body > div')];
          const roots = [document, ...hosts.map((host) => host.openOrClosedShadowRoot)];
          return roots.map((root) => root?.querySelector(arguments[0])).find(Boolean);`,
        args: [css],
      });
      return element && { result: await act(Object.values(element)[0]) };
    });
    return result;
  }

  #send(command, parameters = {}) {
    const message = JSON.stringify([0, ++this.#sent, command, parameters]);
    return new Promise((resolve, reject) => {
      this.#waiting.set(this.#sent, (error, result) =>
        error
          ? reject(new Error(error.message))
          : resolve(result && 'value' in result ? result.value : result),
      );
      this.#socket.write(`${Buffer.byteLength(message)}:${message}`, (error) => error && reject(error));
    });
  }

  /** Each packet is its length, a colon and JSON. */
  #receive(data) {
    this.#received = Buffer.concat([this.#received, data]);
    const start = this.#received.indexOf(':') + 1;
    const end = start + Number(this.#received.subarray(0, start - 1));
    if (start === 0 || this.#received.length < end) return;
    const packet = JSON.parse(this.#received.subarray(start, end));
    this.#received = this.#received.subarray(end);
    this.#waiting.get(packet[1])?.(packet[2], packet[3]);
    this.#receive(Buffer.alloc(0));
  }
}
