import { untrack } from 'svelte';
import type { Edit } from '$generated/vault';
import { api, attempt, nav, Task, toast } from '$lib';
import type { Browser } from '../items/browser.svelte';

/** The one open edit. Rust holds a sealed copy of it at all times, so a lock loses nothing. */
export class Editing {
  edit = $state<Edit>();
  /** What the user wants to do instead, while being asked about unsaved changes. */
  interruption = $state.raw<() => unknown>();
  readonly saving = new Task();

  readonly #browser: Browser;
  readonly #json = $derived(JSON.stringify(this.edit));
  #unchangedJson = $state<string>();
  #keptJson: string | undefined;
  #keeping: Promise<void> = Promise.resolve();

  constructor(browser: Browser) {
    this.#browser = browser;
    $effect(() => {
      if (this.changed && this.#json) untrack(() => void this.kept());
    });
  }

  get changed(): boolean {
    return this.edit !== undefined && this.#json !== this.#unchangedJson;
  }

  /** Resolves once Rust has the edit as it is now. Calls queue, so an older one never overtakes. */
  kept(): Promise<void> {
    return (this.#keeping = this.#keeping.then(() =>
      attempt(async () => {
        if (!this.edit || !this.changed || this.#json === this.#keptJson) return;
        this.#keptJson = this.#json;
        await api.vault.keep_draft({ edit: this.edit });
      }),
    ));
  }

  async resume() {
    const draft = await api.vault.draft();
    if (!draft) return;
    this.edit = draft;
    toast('Your unfinished edit is back');
  }

  start(id: string) {
    this.leave(async () => this.#open(await api.vault.edit_item({ id })));
  }

  startCopyOf(id: string) {
    this.leave(async () => {
      const { content } = await api.vault.edit_item({ id });
      this.#open({ id: null, base: [], content: { ...content, title: `${content.title} (copy)` } });
    });
  }

  /** A new item starts out in the folder, tag or favourites that the user is looking at. */
  startNew(kind: string) {
    this.leave(async () => {
      const { scope } = this.#browser;
      const edit = await api.vault.new_item({ kind });
      if (scope.of === 'folder') edit.content.folder = scope.name;
      if (scope.of === 'tag') edit.content.tags = [scope.name];
      edit.content.favourite = scope.of === 'favourites';
      this.#open(edit);
    });
  }

  /** Closes the editor and runs `next`, first asking about any unsaved changes. */
  leave(next: () => unknown = () => {}) {
    if (this.changed) this.interruption = next;
    else void this.discard(next);
  }

  stay() {
    this.interruption = undefined;
  }

  discard(next = this.interruption): Promise<void> {
    return attempt(async () => {
      if (this.edit) {
        this.#close();
        await this.#keeping;
        await api.vault.discard_draft();
      }
      await next?.();
    });
  }

  async save(next = this.interruption) {
    this.stay();
    let id = '';
    const saved = await this.saving.run(async () => {
      await this.kept();
      if (this.edit) id = await api.vault.save_item({ edit: this.edit });
      await this.#browser.goTo(id).catch(() => {});
    });
    if (saved) await this.discard(next);
    else nav.openItems();
  }

  #open(edit: Edit) {
    nav.openItems();
    this.edit = edit;
    this.#unchangedJson = this.#json;
  }

  #close() {
    this.edit = this.interruption = this.#keptJson = this.#unchangedJson = this.saving.error = undefined;
  }
}
