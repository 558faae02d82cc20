import type { FactorKind, Level } from '$generated/guardian';
import { plural } from '$lib';

export const HOUR = 3600;
export const DAY = 24 * HOUR;

export const LEVELS: { value: Level; label: string; description: string }[] = [
  {
    value: 'offline',
    label: 'Offline',
    description: 'Your recovery key or your trustees, with no email involved.',
  },
  {
    value: 'one',
    label: 'Level 1',
    description: 'An email code on this computer is enough, with no paper to find.',
  },
  {
    value: 'two',
    label: 'Level 2',
    description: 'An email code and your key or trustees, so a stolen key alone opens nothing.',
  },
  {
    value: 'three',
    label: 'Level 3',
    description: 'As level 2, plus a passkey, a one-time code, or both key and trustees.',
  },
];

const NOUNS: Partial<Record<FactorKind, string>> = {
  recoveryKey: 'your recovery key',
  trustees: 'your trustees’ shares',
  device: 'this computer’s secret',
  email: 'email codes',
  wait: 'the wait',
  securityKey: 'security keys',
};

export function listFactors(kinds: FactorKind[]): string {
  return new Intl.ListFormat('en-GB').format(kinds.map((kind) => NOUNS[kind] ?? kind));
}

export function waitLength(seconds: number): string {
  return seconds > DAY
    ? plural(Math.round(seconds / DAY), 'day')
    : plural(Math.round(seconds / HOUR), 'hour');
}

/** "23:59:07", or "6 days and 23:59:07". */
export function timeLeft(seconds: number): string {
  const whole = Math.max(0, Math.ceil(seconds));
  const clock = new Date((whole % DAY) * 1000).toISOString().slice(11, 19);
  return whole < DAY ? clock : `${plural(Math.floor(whole / DAY), 'day')} and ${clock}`;
}
