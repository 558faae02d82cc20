import type { LucideIcon } from '@lucide/svelte';
import Fingerprint from '@lucide/svelte/icons/fingerprint-pattern';
import Hourglass from '@lucide/svelte/icons/hourglass';
import KeyRound from '@lucide/svelte/icons/key-round';
import Laptop from '@lucide/svelte/icons/laptop';
import ListChecks from '@lucide/svelte/icons/list-checks';
import Mail from '@lucide/svelte/icons/mail';
import Usb from '@lucide/svelte/icons/usb';
import Users from '@lucide/svelte/icons/users';
import type { FactorKind, FactorSummary } from '$generated/recovery';
import { plural } from '$lib';

interface Wording {
  name: string;
  icon: LucideIcon;
  /** The title of its step in the wizard. */
  task: string;
  /** How to recognise it. */
  looksLike: string;
  whereToLook: string;
}

/** In the order of the wizard's steps: the guardian wants proof first, and releases nothing before the wait. */
export const FACTORS: Record<FactorKind, Wording> = {
  recoveryKey: {
    name: 'Recovery key',
    icon: KeyRound,
    task: 'Enter your recovery key',
    looksLike: 'On your recovery kit, or written out as two halves.',
    whereToLook:
      'Look with your passport and other papers, on USB sticks, and for a file named “Sparekey recovery kit”.',
  },
  trustees: {
    name: 'Trustees',
    icon: Users,
    task: 'Enter your trustees’ shares',
    looksLike: 'People who each keep a sheet for you.',
    whereToLook: 'Ask everyone you may have given a sheet headed “You are a trustee”.',
  },
  device: {
    name: 'This computer',
    icon: Laptop,
    task: 'Use this computer',
    looksLike: 'This is the computer and account where you set up recovery.',
    whereToLook: 'Try again on the computer where you set up recovery, signed in to the same account.',
  },
  passkey: {
    name: 'Passkey',
    icon: Fingerprint,
    task: 'Use your passkey',
    looksLike: 'On your phone, in your browser, or on a security key.',
    whereToLook: 'Check your phone, browsers and security keys for a passkey for “localhost”.',
  },
  oneTimeCode: {
    name: 'One-time code',
    icon: ListChecks,
    task: 'Enter a one-time code',
    looksLike: 'From your list of ten, such as ABCDE-23456.',
    whereToLook: 'Look for a page or a file named “Sparekey one-time codes”.',
  },
  wait: {
    name: 'Wait',
    icon: Hourglass,
    task: 'Sit out the waiting period',
    looksLike: '',
    whereToLook: 'The wait works only on the computer where you set it up.',
  },
  securityKey: {
    name: 'Security key',
    icon: Usb,
    task: 'Use your security key',
    looksLike: 'A USB key or another passkey that you added on this computer.',
    whereToLook: 'Look on your key ring and in drawers for a small USB key.',
  },
  email: {
    name: 'Email code',
    icon: Mail,
    task: 'Get a code by email',
    looksLike: 'You can still read the mailbox that you chose.',
    whereToLook: 'Your email provider may be able to let you back into your mailbox.',
  },
};

export function inStepOrder(kinds: readonly FactorKind[]): FactorKind[] {
  return (Object.keys(FACTORS) as FactorKind[]).filter((kind) => kinds.includes(kind));
}

export function routeName(route: readonly FactorKind[]): string {
  return inStepOrder(route)
    .map((kind, place) => (place ? FACTORS[kind].name.toLowerCase() : FACTORS[kind].name))
    .join(' + ');
}

export function titleOf({ kind, name }: FactorSummary): string {
  if (kind === 'oneTimeCode') return 'One-time codes';
  return name ? `${FACTORS[kind].name} “${name}”` : FACTORS[kind].name;
}

/** What sets a factor apart from others of its kind; may be empty. */
export function detailOf({ kind, count, threshold, trustees, unlocks }: FactorSummary): string {
  if (kind === 'oneTimeCode') return `${plural(count, 'code')} left`;
  if (kind !== 'trustees') return unlocks ? 'Unlocks the vault by itself' : '';
  const names = trustees.map((name, place) => name || `Share ${place + 1}`);
  return `Any ${threshold} of ${names.join(', ')}`;
}
