// A shortcut is written "Mod+Shift+C"; Mod is Command on a Mac and Ctrl elsewhere.
const onMac = navigator.userAgent.includes('Macintosh');
const NAMES: Record<string, string> = { Mod: onMac ? '⌘' : 'Ctrl', Escape: 'Esc', Delete: 'Del' };

export function keysOf(shortcut: string): string[] {
  return shortcut.split('+').map((key) => NAMES[key] ?? key);
}

export function matches(event: KeyboardEvent, shortcut: string): boolean {
  const parts = shortcut.split('+');
  const key = parts.at(-1) ?? '';
  const isLetter = /^[A-Z]$/.test(key);
  const isPunctuation = key.length === 1 && !isLetter;
  // On a layout without Latin letters, the key's position stands in for its letter.
  const byPosition = isLetter && /^[^ -~]$/.test(event.key) && event.code === `Key${key}`;
  return (
    (event.key.toLowerCase() === key.toLowerCase() || byPosition) &&
    (onMac ? event.metaKey : event.ctrlKey) === parts.includes('Mod') &&
    event.altKey === parts.includes('Alt') &&
    (isPunctuation || event.shiftKey === parts.includes('Shift'))
  );
}

export function isTyping(event: Event): boolean {
  return event.target instanceof Element && event.target.matches('input, textarea, select');
}

/** Runs the action whose shortcut was pressed, unless a dialog or a menu has the keyboard. */
export function dispatch(event: KeyboardEvent, actions: { shortcut?: string; run: () => unknown }[]) {
  if (event.defaultPrevented || event.isComposing) return;
  if (document.querySelector('[role=dialog], [role=menu]')) return;
  const action = actions.find(({ shortcut }) => shortcut && matches(event, shortcut));
  if (!action) return;
  event.preventDefault();
  action.run();
}
