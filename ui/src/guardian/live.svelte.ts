import { listen, Query, session } from '$lib';

/** Loads again whenever the vault or the guardian changes. Create it while a component is being set up. */
export function liveQuery<T>(load: () => Promise<T>): Query<T> {
  const query = new Query(() => (void session.revision, load()));
  $effect(() => listen('guardian-changed', () => query.reload()));
  return query;
}

/** Unix seconds, ticking. Create it while a component is being set up. */
export class Ticker {
  now = $state(Date.now() / 1000);

  constructor() {
    $effect(() => {
      const timer = setInterval(() => (this.now = Date.now() / 1000), 1000);
      return () => clearInterval(timer);
    });
  }
}
