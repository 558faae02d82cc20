const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ['year', 365 * 86400],
  ['month', 30 * 86400],
  ['day', 86400],
  ['hour', 3600],
  ['minute', 60],
];

// WebKit passes on the POSIX locale "C", which Intl refuses.
const locale = /^[a-z]{2,3}(-[A-Za-z]{2,4})?$/.test(navigator.language) ? navigator.language : 'en';

export function formatDate(unixSeconds: number): string {
  return new Date(unixSeconds * 1000).toLocaleDateString(locale, { dateStyle: 'medium' });
}

export function formatTime(unixSeconds: number): string {
  return new Date(unixSeconds * 1000).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' });
}

/** "3 days ago", "in 2 hours" or "just now". */
export function formatRelative(unixSeconds: number): string {
  const distance = unixSeconds - Date.now() / 1000;
  const found = UNITS.find(([, seconds]) => Math.abs(distance) >= seconds);
  if (!found) return distance > 1 ? 'in under a minute' : 'just now';
  return new Intl.RelativeTimeFormat('en').format(Math.trunc(distance / found[1]), found[0]);
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return plural(bytes, 'byte');
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatCount(count: number): string {
  return count.toLocaleString(locale);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}
