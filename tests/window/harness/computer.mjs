import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { App } from './app.mjs';
import { CLI } from './paths.mjs';
import { Background, run, until } from './processes.mjs';

export const PASSWORD = 'walnut harbour tinsel gravy 58';

/** A desktop session that is taken down when the test `t` ends. */
export async function startComputer(t, { windowManager = false, keyring = false, env = {} } = {}) {
  const computer = new Computer(await mkdtemp(join(tmpdir(), 'sparekey-')), env);
  t.after(() => computer.stop());
  await computer.boot();
  if (windowManager) await computer.startWindowManager();
  if (keyring) await computer.startKeyring();
  return computer;
}

class Computer {
  #programs = [];
  #files = 0;

  constructor(home, env) {
    this.home = home;
    this.env = {
      PATH: process.env.PATH,
      LANG: 'C.UTF-8',
      HOME: home,
      SPAREKEY_HOME: join(home, 'sparekey'),
      XDG_RUNTIME_DIR: join(home, 'run'),
      GDK_BACKEND: 'x11',
      GSETTINGS_BACKEND: 'memory',
      NO_AT_BRIDGE: '1',
      ...env,
    };
  }

  async boot() {
    await mkdir(this.env.XDG_RUNTIME_DIR, { mode: 0o700 });
    const config = fileURLToPath(new URL('session-bus.conf', import.meta.url));
    const screen = this.start('Xvfb', '-displayfd 1 -screen 0 1440x960x24 -nolisten tcp -noreset'.split(' '));
    const bus = this.start('dbus-daemon', ['--nofork', '--print-address', `--config-file=${config}`]);
    this.env.DISPLAY = `:${await screen.firstLine()}`;
    this.env.DBUS_SESSION_BUS_ADDRESS = this.env.DBUS_SYSTEM_BUS_ADDRESS = await bus.firstLine();
  }

  /** Starts a program that runs until the computer stops. */
  start(program, args = [], { env, input } = {}) {
    const started = new Background(program, args, { env: { ...this.env, ...env }, input });
    this.#programs.push(started);
    return started;
  }

  run(program, args = [], { input } = {}) {
    return run(program, args, { env: this.env, input });
  }

  async xdotool(...args) {
    return (await this.run('xdotool', args.map(String))).trim();
  }

  async startWindowManager() {
    this.start('openbox', ['--sm-disable']);
    await until('the window manager', () => this.xdotool('get_num_desktops'));
  }

  async startKeyring() {
    const args = ['--foreground', '--unlock', '--components=secrets'];
    const daemon = this.start('gnome-keyring-daemon', args, { input: 'login password' });
    await until('the keyring', async () => {
      const service = ['--print-reply', '--dest=org.freedesktop.secrets', '/org/freedesktop/secrets'];
      const question = ['org.freedesktop.Secret.Service.ReadAlias', 'string:default'];
      return (await this.run('dbus-send', [...service, ...question])).includes('/collection/');
    });
    return daemon;
  }

  /** Writes a file in the home folder and resolves to its path. */
  async file(content, name = `file-${++this.#files}`) {
    await writeFile(join(this.home, name), content);
    return join(this.home, name);
  }

  /** Runs sparekey-cli on the default vault and resolves to its JSON. */
  async cli(args, { password = PASSWORD } = {}) {
    return JSON.parse(await this.run(CLI, ['--json', '--password-file', '-', ...args], { input: password }));
  }

  /** Creates the default vault with logins `{ title, username, url, password, otp }`; resolves to its recovery key. */
  async createVault(logins = []) {
    const created = await this.cli(['init']);
    for (const login of logins) await this.addLogin(login);
    return created.recovery_key;
  }

  async addLogin({ title, username, url, password, otp }) {
    const args = ['add', '--title', title];
    if (username) args.push('--username', username);
    if (url) args.push('--url', url);
    if (password) args.push('--secret-file', await this.file(password));
    if (otp) args.push('--otp-file', await this.file(otp));
    return this.cli(args);
  }

  async launch({ args = [], env = {} } = {}) {
    const app = new App(this, args, env);
    await app.start();
    return app;
  }

  /** The clipboard's text, or '' when nothing offers any. */
  clipboard(target = 'UTF8_STRING') {
    return this.run('xclip', ['-selection', 'clipboard', '-o', '-t', target]).catch((error) => {
      if (/not available|no owner/i.test(error.message)) return '';
      throw error;
    });
  }

  async setClipboard(text) {
    this.start('xclip', ['-selection', 'clipboard', '-quiet'], { input: text });
    await this.waitForClipboard(text);
  }

  waitForClipboard(text) {
    return until(`"${text}" on the clipboard`, async () => (await this.clipboard()) === text);
  }

  /** The ids of the visible windows whose title matches the regular expression `title`. */
  async windows(title) {
    const found = await this.xdotool('search', '--onlyvisible', '--name', title).catch(() => '');
    return found.split('\n').filter(Boolean);
  }

  /** Gives a window the real keyboard, for `xdotool` to type into. */
  focus(title = '^Sparekey$') {
    return until(`the window "${title}"`, async () => {
      const [id] = await this.windows(title);
      if (!id) return undefined;
      await this.xdotool('windowfocus', id);
      return (await this.xdotool('getwindowfocus')) === id && id;
    });
  }

  /** Answers the system's open or save dialog titled `title` with `path`. It uses the clipboard. */
  async chooseFile(title, path) {
    // Pasted, because the dialog's completion races with typing.
    await this.setClipboard(path);
    const id = await this.focus(title);
    const closed = async () => !(await this.windows(title)).includes(id);
    await until(`the dialog "${title}" to take ${path}`, async () => {
      if (await closed()) return true;
      await this.xdotool('windowfocus', id, 'key', '--delay', 100, 'slash', 'ctrl+a', 'ctrl+v', 'Return');
      return until('it to close', closed, 4000);
    });
  }

  /** The name that the save dialog titled `title` offers. It uses the clipboard. */
  async offeredName(title) {
    await this.setClipboard('nothing yet');
    const id = await this.focus(title);
    return until('the offered name', async () => {
      await this.xdotool('windowfocus', id, 'key', '--delay', 100, 'ctrl+a', 'ctrl+c');
      const name = await this.clipboard();
      return name !== 'nothing yet' && name;
    });
  }

  /** Like `chooseFile` for a file that exists, and accepts the system's offer to replace it. */
  async replaceFile(title, path) {
    const shown = async () =>
      (await this.xdotool('search', '--onlyvisible', '--class', 'sparekey')).split('\n');
    await this.setClipboard(path);
    const id = await this.focus(title);
    const before = await shown();
    await until(`the dialog "${title}" to replace ${path}`, async () => {
      if (!(await shown()).includes(id)) return true;
      const asked = async () => (await shown()).find((window) => !before.includes(window));
      if (!(await asked())) {
        await this.xdotool('windowfocus', id, 'key', '--delay', 100, 'slash', 'ctrl+a', 'ctrl+v', 'Return');
      }
      await this.xdotool('windowfocus', await until('its question', asked, 4000), 'key', 'alt+r');
      return until('it to close', async () => !(await shown()).includes(id), 4000);
    });
  }

  async stop() {
    for (const program of this.#programs.reverse()) await program.stop();
    await rm(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
