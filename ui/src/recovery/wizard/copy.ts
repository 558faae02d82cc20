import { api, nav, session } from '$lib';

let chosen: string | undefined;

/** Starts the wizard on a backup, which is left as it is. */
export async function recoverFromCopy() {
  const path = await api.recovery.choose_copy();
  if (!path) return;
  chosen = path;
  nav.recover(path);
}

export function isCopy(path: string): boolean {
  return path === chosen && path !== session.status.path;
}

export function forgetChosenCopy() {
  chosen = undefined;
}
