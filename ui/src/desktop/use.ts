const INPUT = ['keydown', 'pointerdown', 'wheel'] as const;
const AT_MOST_EVERY_MS = 1000;

/** Calls `report` when the user works in this window, which holds off the idle lock. Returns how to stop. */
export function reportUse(report: () => Promise<unknown>): () => void {
  const listening = new AbortController();
  let last = -Infinity;

  function onInput({ timeStamp }: Event) {
    if (timeStamp - last < AT_MOST_EVERY_MS) return;
    last = timeStamp;
    void report();
  }

  for (const name of INPUT) {
    addEventListener(name, onInput, { capture: true, passive: true, signal: listening.signal });
  }
  return () => listening.abort();
}
