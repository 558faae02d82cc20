import type { LucideIcon } from '@lucide/svelte';
import BadgeCheck from '@lucide/svelte/icons/badge-check';
import Braces from '@lucide/svelte/icons/braces';
import Contact from '@lucide/svelte/icons/contact';
import CreditCard from '@lucide/svelte/icons/credit-card';
import FileText from '@lucide/svelte/icons/file-text';
import KeyRound from '@lucide/svelte/icons/key-round';
import Landmark from '@lucide/svelte/icons/landmark';
import Server from '@lucide/svelte/icons/server';
import StickyNote from '@lucide/svelte/icons/sticky-note';
import Terminal from '@lucide/svelte/icons/terminal';
import Wifi from '@lucide/svelte/icons/wifi';

const ICONS = new Map<string, LucideIcon>([
  ['login', KeyRound],
  ['note', StickyNote],
  ['card', CreditCard],
  ['identity', Contact],
  ['bank-account', Landmark],
  ['wifi', Wifi],
  ['api-credential', Braces],
  ['ssh-key', Terminal],
  ['software-licence', BadgeCheck],
  ['service-credential', Server],
]);

export function kindIcon(kind: string): LucideIcon {
  return ICONS.get(kind) ?? FileText;
}

/** Logins are told apart by their initial; every other item shows its kind. */
export function avatarIcon(kind: string): LucideIcon | undefined {
  return kind === 'login' ? undefined : kindIcon(kind);
}
