import type { QuickView } from '$generated/quick';
import { api, subscribe } from '$lib/backend';

/** What the quick-access window shows, as it last heard from the shell. */
class Quick {
  view = $state.raw<QuickView>();
  /** Keys pressed while the vault is still opening belong to the search. */
  typedAhead = { text: '', enter: false };
  #asked = 0;

  async start() {
    const refresh = () => void this.refresh();
    const events = ['status-changed', 'quick-shown', 'quick-hidden'];
    // Listening is not waited for before the first answer, so ask again once it is in place.
    void Promise.all(events.map((event) => subscribe(event, refresh))).then(refresh);
    await this.refresh();
  }

  async refresh() {
    const turn = ++this.#asked;
    const view = await api.quick.view();
    if (turn !== this.#asked && this.view) return;
    this.view = view;
    document.documentElement.dataset.theme = view.appearance.theme;
  }

  takeTypedAhead() {
    const typed = this.typedAhead;
    this.typedAhead = { text: '', enter: false };
    return typed;
  }
}

export const quick = new Quick();
