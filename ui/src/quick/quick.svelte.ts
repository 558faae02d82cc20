import type { Asked } from '$generated/browser';
import type { QuickView } from '$generated/quick';
import { api, subscribe } from '$lib/backend';

/** What the quick-access window shows, as it last heard from the shell. */
class Quick {
  view = $state.raw<QuickView>();
  /** A browser's question, which takes the place of the search. */
  asked = $state.raw<Asked | null>(null);
  /** Keys pressed while the vault is still opening belong to the search. */
  typedAhead = { text: '', enter: false };
  #turns = 0;

  async start() {
    const refresh = () => void this.refresh();
    const events = ['status-changed', 'quick-shown', 'quick-hidden', 'browser-question'];
    // Listening is not waited for before the first answer, so ask again once it is in place.
    void Promise.all(events.map((event) => subscribe(event, refresh))).then(refresh);
    await this.refresh();
  }

  async refresh() {
    const turn = ++this.#turns;
    const [view, asked] = await Promise.all([api.quick.view(), api.browser.question()]);
    if (turn !== this.#turns && this.view) return;
    [this.view, this.asked] = [view, asked];
    document.documentElement.dataset.theme = view.appearance.theme;
  }

  takeTypedAhead() {
    const typed = this.typedAhead;
    this.typedAhead = { text: '', enter: false };
    return typed;
  }
}

export const quick = new Quick();
