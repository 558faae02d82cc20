import type { DesktopPreferences } from '$generated/desktop';
import { api, attempt, Query } from '$lib';

/** The desktop's settings, for a pane. Create it while the pane is being set up. */
export class DesktopSettings extends Query<Awaited<ReturnType<typeof api.desktop.settings>>> {
  #saving = Promise.resolve();

  constructor() {
    super(() => api.desktop.settings());
  }

  /** Changes are saved in the order they were made, each on top of the last. */
  change(changes: Partial<DesktopPreferences>) {
    return this.save(async () => {
      const { preferences } = await api.desktop.settings();
      await api.desktop.set_preferences({ preferences: { ...preferences, ...changes } });
    });
  }

  save(work: () => Promise<unknown>) {
    this.#saving = this.#saving.then(() => attempt(work)).then(() => this.reload());
    return this.#saving;
  }
}
