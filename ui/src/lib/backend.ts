// The one place that talks to Tauri.
import { invoke } from '@tauri-apps/api/core';
import { listen as listenToTauri } from '@tauri-apps/api/event';
import type { Api } from '$generated/api';

/** A failed call: show `message`, branch on `code`. */
export class AppError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }

  static from(thrown: unknown): AppError {
    if (thrown instanceof AppError) return thrown;
    if (typeof thrown === 'object' && thrown && 'code' in thrown && 'message' in thrown) {
      return new AppError(String(thrown.code), String(thrown.message));
    }
    // Tauri's own wording can quote the arguments, which may be secret.
    return new AppError('unexpected', 'Sparekey could not do that. Try again, or restart the app.');
  }
}

function byName<T extends object>(lookUp: (name: string) => unknown): T {
  return new Proxy({} as T, { get: (_, name) => lookUp(String(name)) });
}

/** Every call of the shell, as `api.group.name({ ...arguments })`. */
export const api = byName<Api>((group) =>
  byName((name) => async (args: object = {}) => {
    try {
      return await invoke(group, { call: { [name]: args } });
    } catch (thrown) {
      throw AppError.from(thrown);
    }
  }),
);

/** Resolves, once `handle` is sure to hear later events, to the function that stops it. */
export function subscribe<T>(event: string, handle: (payload: T) => void): Promise<() => void> {
  return listenToTauri<T>(event, ({ payload }) => handle(payload));
}

/** Like `subscribe`, in the shape that `$effect` and `onMount` want returned. */
export function listen<T>(event: string, handle: (payload: T) => void): () => void {
  const subscribed = subscribe(event, handle);
  return () => void subscribed.then((stop) => stop());
}
