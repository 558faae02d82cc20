// Times searching and scrolling in the real window. Run by scripts/measure-desktop, with the number of
// items. Exits with 1 if a keystroke is too slow.
import { readdir, readFile } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { startComputer } from './harness/index.mjs';
import { createLargeVault, siteTitle } from './harness/large-vault.mjs';

const ROUNDS = 5;
const FRAMES_A_ROUND = 40;
const KEYSTROKE_TARGET_MS = 50;
const BETWEEN_KEYS_MS = 100;
/** Words that every item has, one item, a typo in every item, and a miss. */
const QUERIES = ['site 004321', 'user7342@', 'exmaple', 'zzyzx'];
const KEY_NAMES = { ' ': 'space', '@': 'at' };
const count = Number(process.argv[2]);

const ascending = (numbers) => numbers.map(Math.round).sort((one, other) => one - other);
const percentile = (share, numbers) => ascending(numbers)[Math.floor(share * numbers.length)];

/** Runs in the page. Notes the time from each key press until the frame with its results is painted. */
function watchKeystrokes() {
  const status = document.querySelector('.list [role=status]');
  let pressed;
  window.keystrokes = [];
  // An event's own time comes from the X server's clock, which can be ahead of the page's.
  const notePress = (event) => (pressed = Math.min(event.timeStamp, performance.now()));
  addEventListener('keydown', notePress, { capture: true });
  new MutationObserver(() => {
    if (status.getAttribute('aria-busy') === 'true') return;
    const keystroke = { typed: document.activeElement.value, pressed };
    // A task queued in a frame's callback runs once that frame is laid out and painted.
    const noteShown = () => window.keystrokes.push({ ...keystroke, shown: performance.now() });
    requestAnimationFrame(() => setTimeout(noteShown));
  }).observe(status, { attributeFilter: ['aria-busy'] });
}

/** Resolves to the median time of each keystroke, slowest first. */
async function measureTyping(computer, app) {
  const keys = QUERIES.flatMap((query) => [...query, 'Escape']).map((key) => KEY_NAMES[key] ?? key);
  const keystrokes = [];
  await computer.focus();
  await app.evaluate(watchKeystrokes);
  for (const key of Array(ROUNDS).fill(keys).flat()) {
    await computer.xdotool('key', key);
    await pause(BETWEEN_KEYS_MS);
    keystrokes.push(
      await app.waitFor(`results for ${key}`, () => app.evaluate(() => window.keystrokes.pop())),
    );
  }
  const timesOf = (text) =>
    keystrokes.filter(({ typed }) => typed === text).map(({ pressed, shown }) => shown - pressed);
  return [...new Set(keystrokes.map(({ typed }) => typed))]
    .map((typed) => ({ typed, time: percentile(0.5, timesOf(typed)) }))
    .sort((one, other) => other.time - one.time);
}

/** Runs in the page. */
async function scroll(pixelsPerFrame, length) {
  const list = document.querySelector('[role=listbox]');
  const nextFrame = () => new Promise(requestAnimationFrame);
  const inView = (row) => {
    const { top, bottom } = row.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  const frames = [];
  for (let last = await nextFrame(); frames.length < length;) {
    list.scrollTop += pixelsPerFrame;
    const now = await nextFrame();
    frames.push({ time: now - last, blank: [...list.querySelectorAll('[aria-busy=true]')].some(inView) });
    last = now;
  }
  return frames;
}

/** Processor time of the pages' main threads: script, layout and paint, but not the emulated graphics card. */
async function pageMilliseconds(app) {
  let total = 0;
  for (const pid of await readdir('/proc')) {
    const stat = await readFile(`/proc/${pid}/task/${pid}/stat`, 'utf8').catch(() => '');
    const fields = stat.split(' ');
    const [name, group, userTicks, systemTicks] = [fields[1], fields[4], fields[13], fields[14]];
    if (name === '(WebKitWebProces)' && Number(group) === app.process.pid) {
      total += (Number(userTicks) + Number(systemTicks)) * 10;
    }
  }
  return total;
}

async function measureScrolling(app, speed) {
  const frames = [];
  const before = await pageMilliseconds(app);
  for (let round = 0; round < ROUNDS; round++)
    frames.push(...(await app.evaluate(scroll, speed, FRAMES_A_ROUND)));
  const work = (await pageMilliseconds(app)) - before;
  const times = frames.map(({ time }) => time);
  return {
    'median ms': percentile(0.5, times),
    '95th percentile ms': percentile(0.95, times),
    'page CPU ms': Number((work / frames.length).toFixed(1)),
    'with a blank row': frames.filter(({ blank }) => blank).length,
  };
}

const cleanUps = [];
try {
  const computer = await startComputer({ after: (cleanUp) => cleanUps.push(cleanUp) });
  await createLargeVault(computer, count);
  const app = await computer.launch();
  await app.unlock();
  await app.see(siteTitle(0));
  const keystrokes = await measureTyping(computer, app);
  const [slowest, middle] = [keystrokes[0], keystrokes[keystrokes.length >> 1]];
  process.exitCode = slowest.time <= KEYSTROKE_TARGET_MS ? 0 : 1;
  console.log(
    `${process.exitCode ? 'MISSED' : 'met   '}  Keystroke, ${count} items, within ${KEYSTROKE_TARGET_MS} ms:`,
    `slowest ${slowest.time} ms ("${slowest.typed}"), median ${middle.time} ms`,
  );

  const results = {};
  for (const speed of [0, 40, 200]) results[`${speed} px a frame`] = await measureScrolling(app, speed);
  console.log(`Scrolling ${count} items, ${ROUNDS * FRAMES_A_ROUND} frames at each speed`);
  console.table(results);
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
