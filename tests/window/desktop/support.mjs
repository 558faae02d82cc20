// The desktop around the app, and a keyboard. Unlike WebDriver, these leave no trace inside it.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PASSWORD, until } from '../harness/index.mjs';
import { APP } from '../harness/paths.mjs';

const PYTHON = '/usr/bin/python3';
const script = (name) => fileURLToPath(new URL(`${name}.py`, import.meta.url));
const jsonLines = (program) =>
  program.output
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));

export const MAIN = 'Sparekey';
export const QUICK = 'Sparekey quick access';
export const HOTKEY = ['Control_L', 'Shift_L', 'space'];

/** Writes the desktop's settings, as an earlier run would have. */
export async function prefer(computer, desktop) {
  const folder = join(computer.env.SPAREKEY_HOME, 'settings');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'desktop.json'), JSON.stringify(desktop));
}

/** Resolves, to the milliseconds it took, once the window has the keyboard and shows a focused field. */
export async function usable(computer, title, keysFirst = []) {
  return Number(await computer.run(PYTHON, [script('await_window'), title, ...keysFirst]));
}

export const openQuick = (computer) => usable(computer, QUICK, HOTKEY);

export function gone(computer, title) {
  return until(`"${title}" to close`, async () => (await computer.windows(`^${title}$`)).length === 0);
}

export async function enter(computer, text, key = 'Return') {
  await computer.xdotool('type', text);
  await computer.xdotool('key', key);
}

export async function unlockMain(computer, tray) {
  await usable(computer, MAIN);
  await enter(computer, PASSWORD);
  await tray.shows('unlocked');
}

export async function callBus(computer, service, path, method, args = '()') {
  return JSON.parse(await computer.run(PYTHON, [script('call'), service, path, method, args]));
}

/** Starts a stand-in for the 'tray', 'logind' or the 'portal'. */
export async function startService(computer, kind) {
  const program = computer.start(PYTHON, [script('services'), kind]);
  const { name } = JSON.parse(await program.firstLine());
  const events = (event) => jsonLines(program).filter((line) => line.event === event);
  return {
    events,
    /** Resolves to the `nth` such event. */
    hears: (event, nth = 1) => until(`${kind} to be ${event}`, () => events(event)[nth - 1]),
    emit: (...signal) =>
      callBus(
        computer,
        name,
        '/test',
        'test.Service.Emit',
        `(${signal.map((part) => JSON.stringify(part))})`,
      ),
    stop: () => program.stop(),
  };
}

/** A panel with a tray, which reads and uses the icon over D-Bus. */
export async function startTray(computer) {
  const host = await startService(computer, 'tray');
  const ask = async (...call) => {
    await host.hears('registered');
    return callBus(computer, host.events('registered').at(-1).name, ...call);
  };
  const property = async (name) =>
    (
      await ask(
        '/StatusNotifierItem',
        'org.freedesktop.DBus.Properties.Get',
        `('org.kde.StatusNotifierItem', '${name}')`,
      )
    )[0];
  const menu = async () => {
    const [, [, , entries]] = await ask('/MenuBar', 'com.canonical.dbusmenu.GetLayout', '(0, -1, @as [])');
    return entries
      .map(([id, { label, enabled = true }]) => ({ id, label, enabled }))
      .filter(({ label }) => label);
  };
  return {
    property,
    menu,
    stop: host.stop,
    shows: (state) =>
      until(`the tray to show "${state}"`, async () =>
        (await property('ToolTip')).includes(`Sparekey is ${state}`),
      ),
    click: () => ask('/StatusNotifierItem', 'org.kde.StatusNotifierItem.Activate', '(0, 0)'),
    async choose(wanted) {
      const { id } = (await menu()).find(({ label }) => label === wanted);
      await ask('/MenuBar', 'com.canonical.dbusmenu.Event', `(${id}, 'clicked', <0>, uint32 0)`);
    },
  };
}

export async function startLoginForm(computer, { interruptAt } = {}) {
  const program = computer.start(PYTHON, [script('login_form'), ...(interruptAt ? [`${interruptAt}`] : [])]);
  await until('the login form', async () => {
    await computer.xdotool('search', '--onlyvisible', '--name', '^Login form$', 'windowactivate');
    return (await computer.xdotool('getactivewindow', 'getwindowname')) === 'Login form';
  });
  return { fields: () => jsonLines(program).at(-1) ?? {}, stop: () => program.stop() };
}

/** Starts a program whose processes can be measured and searched for `needles`, a map of names to buffers. */
export async function startObserved(computer, command = [APP], { input } = {}) {
  const needleFile = await computer.file('{}');
  const program = computer.start(PYTHON, [script('observe'), needleFile, ...command], { input });
  const { started } = JSON.parse(await program.firstLine());
  async function look(needles) {
    const hex = Object.entries(needles).map(([name, bytes]) => [name, bytes.toString('hex')]);
    await writeFile(needleFile, JSON.stringify(Object.fromEntries(hex)));
    const answered = jsonLines(program).length;
    process.kill(program.pid, 'SIGUSR1');
    const { processes, error } = await until('a look at the processes', () => {
      if (program.ended) throw new Error(program.errors);
      return jsonLines(program)[answered];
    });
    if (error) throw new Error(error);
    return processes;
  }
  return {
    pid: started,
    look: (needles = {}) => until('a whole scan', () => look(needles)),
    stop: () => program.stop(),
  };
}
