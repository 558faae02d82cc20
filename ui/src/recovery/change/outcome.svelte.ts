import type { Done } from '$generated/recovery';
import { toast } from '$lib';

/** A saved change whose advice the user has yet to read. */
export const outcome = $state<{ unread?: { done: Done; title: string } }>({});

/** Ends a change that has no last screen of its own. Advice is too important for a toast. */
export function report(done: Done, message: string) {
  if (done.advice.length > 0) outcome.unread = { done, title: message };
  else toast(message);
}
