import type { Preferences } from '$generated/vault';
import { api, attempt } from '$lib';

export const ZOOMS = [80, 90, 100, 110, 125, 150, 175, 200];

class PreferenceStore {
  current = $state.raw<Preferences>({ theme: 'system', zoom: 100, order: 'title' });

  async load() {
    this.#show(await api.vault.preferences());
  }

  change(changes: Partial<Preferences>) {
    this.#show({ ...this.current, ...changes });
    return attempt(() => api.vault.set_preferences({ preferences: this.current }));
  }

  zoomBy(steps: number) {
    const zoom = ZOOMS[ZOOMS.indexOf(this.current.zoom) + steps];
    return zoom && this.change({ zoom });
  }

  #show(preferences: Preferences) {
    this.current = preferences;
    document.documentElement.dataset.theme = preferences.theme;
  }
}

export const preferences = new PreferenceStore();
