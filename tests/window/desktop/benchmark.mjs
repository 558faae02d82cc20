// Run by scripts/measure-desktop. Exits with 1 if a target is missed.
import { loadavg } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { PASSWORD, startComputer, until } from '../harness/index.mjs';
import {
  callBus,
  enter,
  gone,
  MAIN,
  openQuick,
  prefer,
  QUICK,
  startObserved,
  startTray,
  usable,
} from './support.mjs';

const ITEMS = 10_000;
const PRESSES = 7;
/** Longer than the app waits before it tidies up, so that every press finds it at rest. */
const REST_MS = 2000;
const IDLE_MS = 10_000;
const [app, cli] = ['sparekey', 'sparekey-cli'].map((name) => resolve(process.argv[2], name));

const sum = (processes, field) => processes.reduce((total, each) => total + each[field], 0);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function makeVaults(computer) {
  const password = await computer.file(PASSWORD);
  const run = (...args) => computer.run(cli, ['--json', '--password-file', password, ...args]);
  const rows = Array.from(
    { length: ITEMS },
    (_, n) => `Site ${n},https://site${n}.example,user${n},secret-${n}-x9Kq,`,
  );
  await run('init');
  await run(
    'import',
    await computer.file(['name,url,username,password,note', ...rows].join('\n'), 'items.csv'),
  );
  const kdbx = join(computer.home, 'items.kdbx');
  await run('export', kdbx, '--format', 'kdbx', '--target-password-file', password);
  return kdbx;
}

async function timePresses(computer, restMs) {
  const times = [];
  while (times.length < PRESSES) {
    await pause(restMs);
    times.push(await openQuick(computer));
    await computer.xdotool('key', 'Escape');
    await gone(computer, QUICK);
  }
  return times;
}

async function atRest(program) {
  await pause(3 * REST_MS);
  const before = await program.look();
  await pause(IDLE_MS);
  const after = await program.look();
  return {
    pss: sum(after, 'pssKib') / 1024,
    anonymous: sum(after, 'anonymousKib') / 1024,
    cpu: (100 * (sum(after, 'cpuMs') - sum(before, 'cpuMs'))) / IDLE_MS,
    processes: after.length,
  };
}

async function measureSparekey(computer, tray) {
  const program = await startObserved(computer, [app, '--background']);
  await tray.shows('locked');
  await openQuick(computer);
  await enter(computer, PASSWORD);
  await tray.shows('unlocked');
  await enter(computer, 'site 4321');
  await computer.waitForClipboard('secret-4321-x9Kq');
  await gone(computer, QUICK);
  const unlocked = await timePresses(computer, 500);
  // The main window has been used too, as it would be on most days.
  await tray.choose('Open Sparekey');
  await usable(computer, MAIN);
  await computer.xdotool('key', 'alt+F4');
  await gone(computer, MAIN);
  await tray.choose('Lock');
  await tray.shows('locked');
  const locked = await timePresses(computer, REST_MS);
  const rest = await atRest(program);
  await program.stop();
  return { unlocked, locked, rest };
}

/** Unlocked once and locked again, in the tray, and alone so that it shares no library with Sparekey. */
async function measureKeePassXC(computer, kdbx) {
  const settings = '[GUI]\nShowTrayIcon=true\nMinimizeToTray=true\nMinimizeOnClose=true\n';
  const command = ['keepassxc', '--config', await computer.file(settings), '--pw-stdin', kdbx];
  const program = await startObserved(computer, command, { input: `${PASSWORD}\n` });
  const titled = (pattern) =>
    until(`KeePassXC to show "${pattern}"`, async () => (await computer.windows(pattern))[0]);
  await titled('^[^[]+ - KeePassXC$');
  await callBus(
    computer,
    'org.keepassxc.KeePassXC.MainWindow',
    '/keepassxc',
    'org.keepassxc.KeePassXC.MainWindow.lockAllDatabases',
  );
  await computer.xdotool('windowminimize', await titled('Locked'));
  return atRest(program);
}

function report({ unlocked, locked, rest }, rival) {
  const times = (all) => `median ${median(all)} ms of ${all.join(', ')}`;
  const memory = ({ pss, anonymous, processes }) =>
    `${pss.toFixed(1)} MiB PSS (${anonymous.toFixed(1)} anonymous) in ${processes} process(es)`;
  const results = [
    ['Hotkey, unlocked, within 150 ms', times(unlocked), median(unlocked) <= 150],
    ['Hotkey, locked, within 500 ms', times(locked), median(locked) <= 500],
    [
      'CPU, locked, under 0.5%',
      `${rest.cpu.toFixed(1)}% (KeePassXC ${rival.cpu.toFixed(1)}%)`,
      rest.cpu < 0.5,
    ],
    ['Memory, locked, under KeePassXC', `${memory(rest)}; KeePassXC ${memory(rival)}`, rest.pss < rival.pss],
  ];
  console.log(`${app}, ${ITEMS} items, load ${loadavg()[0].toFixed(1)}`);
  for (const [target, figure, met] of results)
    console.log(`${met ? 'met   ' : 'MISSED'}  ${target}: ${figure}`);
  return results.every(([, , met]) => met);
}

const computer = await startComputer({ after() {} }, { windowManager: true });
try {
  const kdbx = await makeVaults(computer);
  await prefer(computer, { closeToTray: true });
  const sparekey = await measureSparekey(computer, await startTray(computer));
  process.exitCode = report(sparekey, await measureKeePassXC(computer, kdbx)) ? 0 : 1;
} finally {
  await computer.stop();
}
