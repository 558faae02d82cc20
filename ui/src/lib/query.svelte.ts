import { AppError } from './backend';

/**
 * A value loaded from the shell, and again whenever state that `load` reads before its first `await` changes.
 * Answers that arrive out of order are dropped. Create it while a component is being set up.
 */
export class Query<T> {
  value = $state.raw<T>();
  error = $state<AppError>();
  #reloads = $state(0);

  constructor(load: () => Promise<T>) {
    $effect(() => {
      void this.#reloads;
      let current = true;
      load().then(
        (value) => {
          if (current) [this.value, this.error] = [value, undefined];
        },
        (thrown) => {
          if (current) [this.value, this.error] = [undefined, AppError.from(thrown)];
        },
      );
      return () => (current = false);
    });
  }

  reload() {
    this.#reloads += 1;
  }
}
