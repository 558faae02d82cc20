// Measures the item list in the real window: node tests/window/scrolling.bench.mjs [ITEMS]
// SPAREKEY_APP names another build of the app, such as target/release/sparekey.
import { readdir, readFile } from 'node:fs/promises';
import { startComputer } from './harness/index.mjs';
import { createLargeVault, siteTitle } from './harness/large-vault.mjs';

const ROUNDS = 5;
const FRAMES_A_ROUND = 40;
const count = Number(process.argv[2] ?? 10_000);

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

async function measure(app, speed) {
  const frames = [];
  const before = await pageMilliseconds(app);
  for (let round = 0; round < ROUNDS; round++)
    frames.push(...(await app.evaluate(scroll, speed, FRAMES_A_ROUND)));
  const work = (await pageMilliseconds(app)) - before;
  const times = frames.map(({ time }) => Math.round(time)).sort((one, other) => one - other);
  return {
    'median ms': times[Math.floor(0.5 * times.length)],
    '95th percentile ms': times[Math.floor(0.95 * times.length)],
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
  const results = {};
  for (const speed of [0, 40, 200]) results[`${speed} px a frame`] = await measure(app, speed);
  console.log(`${count} items, ${ROUNDS * FRAMES_A_ROUND} frames at each speed`);
  console.table(results);
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
