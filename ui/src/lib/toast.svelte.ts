import { AppError } from './backend';

export interface ToastOptions {
  tone?: 'neutral' | 'danger';
  action?: { label: string; run: () => unknown };
  /** Seconds until the clipboard is cleared; the toast counts them down. */
  countdown?: number;
}

export interface Toast extends ToastOptions {
  message: string;
  until: number;
}

const MOST_SHOWN = 3;

export const toasts = $state<Toast[]>([]);

export function dismiss(shown: Toast) {
  const index = toasts.indexOf(shown);
  if (index >= 0) toasts.splice(index, 1);
}

export function toast(message: string, options: ToastOptions = {}) {
  const seconds = options.countdown ?? (options.action || options.tone === 'danger' ? 12 : 4);
  toasts.filter((old) => old.message === message || (old.countdown && options.countdown)).forEach(dismiss);
  toasts.push({ ...options, message, until: Date.now() + seconds * 1000 });
  toasts.splice(0, toasts.length - MOST_SHOWN);
}

/** Runs an action that has no place of its own to show a failure. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (thrown) {
    const { code, message } = AppError.from(thrown);
    // A lock that cut the action short shows itself.
    if (code !== 'locked') toast(message, { tone: 'danger' });
  }
}
