import type { Progress } from '$generated/recovery';
import { api, nav, session } from '$lib';

let chosen: string | undefined;
let isHeld = false;

/** Starts the wizard on a backup, which is left as it is. */
export async function recoverFromCopy() {
  const path = await api.recovery.choose_copy();
  if (!path) return;
  [chosen, isHeld] = [path, false];
  nav.recover(path);
}

/** Starts the wizard on the copy whose keys were changed on another device. */
export function recoverHeldCopy() {
  isHeld = true;
  if (session.status.path) nav.recover(session.status.path);
}

export function beginRecovery(path: string): Promise<Progress> {
  if (isHeld) return api.recovery.begin_recovery_of_held_copy();
  const isCopy = path === chosen && path !== session.status.path;
  return isCopy ? api.recovery.begin_recovery_from_copy({ path }) : api.recovery.begin_recovery({ path });
}

export function forgetChosenCopy() {
  [chosen, isHeld] = [undefined, false];
}
