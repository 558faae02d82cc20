// Run by scripts/measure-desktop. Exits with 1 if a target is missed.
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { PASSWORD, startComputer, until } from '../harness/index.mjs';
import { APP } from '../harness/paths.mjs';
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
  unlockMain,
  usable,
} from './support.mjs';

const ITEMS = 10_000;
const PRESSES = 7;
/** Longer than the app waits before it tidies up, so that every press finds it at rest. */
const REST_MS = 2000;
const IDLE_MS = 10_000;
const STARTS = 5;
const KEEPASSXC_UNLOCKED = '^[^[]+ - KeePassXC$';

const sum = (processes, field) => processes.reduce((total, each) => total + each[field], 0);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function makeVaults(computer) {
  const password = await computer.file(PASSWORD);
  const run = (...args) => computer.cli(args);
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

const titled = (computer, pattern) =>
  until(`a window to show "${pattern}"`, async () => (await computer.windows(pattern))[0]);

/** Polls more often than `until`, which would add to the time. */
async function hasKeyboard(computer, title) {
  const active = () => computer.xdotool('getactivewindow', 'getwindowname').catch(() => '');
  for (let tries = 0; !title.test(await active()); tries++) {
    if (tries > 3000) throw new Error(`No window showed ${title}.`);
    await pause(10);
  }
}

/** Times each program's way to its password field, in turns, then measures it unlocked in its window. */
async function measureWindows(computer, tray, kdbx) {
  const programs = [
    {
      command: [APP],
      ready: () => usable(computer, MAIN),
      unlock: () => unlockMain(computer, tray),
    },
    {
      command: ['keepassxc', kdbx],
      ready: () => hasKeyboard(computer, /Locked.* - KeePassXC$/),
      unlock: () => enter(computer, PASSWORD).then(() => titled(computer, KEEPASSXC_UNLOCKED)),
    },
  ].map((program) => ({ ...program, starts: [] }));
  for (let turn = 0; turn < STARTS; turn++) {
    for (const { command, ready, starts } of programs) {
      const shown = ready();
      await pause(500);
      const begun = performance.now();
      const started = computer.start(command[0], command.slice(1));
      await shown;
      starts.push(Math.round(performance.now() - begun));
      await started.stop();
    }
  }
  for (const program of programs) {
    const started = await startObserved(computer, program.command);
    await program.ready();
    await pause(REST_MS);
    await program.unlock();
    program.rest = await atRest(started, 0);
    await started.stop();
  }
  return programs;
}

async function atRest(program, idleMs = IDLE_MS) {
  await pause(3 * REST_MS);
  const before = await program.look();
  await pause(idleMs);
  const after = await program.look();
  return {
    pss: sum(after, 'pssKib') / 1024,
    anonymous: sum(after, 'anonymousKib') / 1024,
    cpu: (100 * (sum(after, 'cpuMs') - sum(before, 'cpuMs'))) / idleMs,
    processes: after.length,
  };
}

async function measureSparekey(computer, tray) {
  const program = await startObserved(computer, [APP, '--background']);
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
  await titled(computer, KEEPASSXC_UNLOCKED);
  await callBus(
    computer,
    'org.keepassxc.KeePassXC.MainWindow',
    '/keepassxc',
    'org.keepassxc.KeePassXC.MainWindow.lockAllDatabases',
  );
  await computer.xdotool('windowminimize', await titled(computer, 'Locked'));
  return atRest(program);
}

function report({ unlocked, locked, rest }, rival, [ours, theirs]) {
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
  console.log(`${APP}, ${ITEMS} items, load ${loadavg()[0].toFixed(1)}`);
  for (const [target, figure, met] of results)
    console.log(`${met ? 'met   ' : 'MISSED'}  ${target}: ${figure}`);
  console.log(`        Start-up: ${times(ours.starts)}; KeePassXC ${times(theirs.starts)}`);
  console.log(
    `        Memory, unlocked in the window: ${memory(ours.rest)}; KeePassXC ${memory(theirs.rest)}`,
  );
  return results.every(([, , met]) => met);
}

const computer = await startComputer({ after() {} }, { windowManager: true });
try {
  const kdbx = await makeVaults(computer);
  const tray = await startTray(computer);
  const windows = await measureWindows(computer, tray, kdbx);
  await prefer(computer, { closeToTray: true });
  const sparekey = await measureSparekey(computer, tray);
  process.exitCode = report(sparekey, await measureKeePassXC(computer, kdbx), windows) ? 0 : 1;
} finally {
  await computer.stop();
}
