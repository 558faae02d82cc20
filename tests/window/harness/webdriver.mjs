import { until } from './processes.mjs';

export const Key = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE007',
  Shift: '\uE008',
  Ctrl: '\uE009',
  Alt: '\uE00A',
  Escape: '\uE00C',
  PageDown: '\uE00F',
  End: '\uE010',
  Home: '\uE011',
  ArrowUp: '\uE013',
  ArrowDown: '\uE015',
  Delete: '\uE017',
};

/** The little of the W3C WebDriver protocol that the tests need. */
export class WebDriver {
  #url;
  #page = '/';
  #attached = false;

  static async connect(port) {
    const driver = new WebDriver();
    driver.#url = `http://127.0.0.1:${port}/session`;
    const capabilities = { alwaysMatch: { pageLoadStrategy: 'none' } };
    const session = await until('a WebDriver session', () => driver.#request('POST', '', { capabilities }));
    driver.#url += `/${session.sessionId}`;
    return driver;
  }

  /** Aims later commands at the web view that shows `page`. */
  aimAt(page) {
    this.#page = page;
    this.#attached = false;
  }

  async send(method, path, body) {
    if (!this.#attached) await this.#attach();
    try {
      return await this.#request(method, path, body);
    } catch (error) {
      // Locking replaces the web view, so the next command looks for it again.
      this.#attached = false;
      throw error;
    }
  }

  async #attach() {
    for (const handle of (await this.#request('GET', '/window/handles')).reverse()) {
      const url = await this.#request('POST', '/window', { handle })
        .then(() => this.#request('GET', '/url'))
        .catch(() => '');
      this.#attached =
        url.startsWith('tauri:') && (new URL(url).pathname.replace('index.html', '') || '/') === this.#page;
      if (this.#attached) return;
    }
    throw new Error(`No web view shows ${this.#page}.`);
  }

  async #request(method, path, body) {
    const signal = AbortSignal.timeout(45_000);
    const sent = body && JSON.stringify(body);
    const response = await fetch(this.#url + path, { method, body: sent, signal }).catch((cause) => {
      throw new Error(`No answer to ${method} ${path} ${sent?.slice(0, 160) ?? ''}`, { cause });
    });
    const { value } = await response.json();
    if (response.ok) return value;
    throw Object.assign(new Error(`${value.error}: ${value.message}`), { code: value.error });
  }
}
