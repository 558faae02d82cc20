import { SvelteMap } from 'svelte/reactivity';
import type { ItemRow, Listing } from '$generated/vault';
import { api } from '$lib';

const PAGE = 100;

/** One listing at one revision. Its rows are fetched a page at a time, as they come near the view. */
export class Rows {
  total = 0;
  #pages = new SvelteMap<number, ItemRow[]>();
  #requests: Promise<void>[] = [];

  constructor(readonly listing: Listing) {}

  at(index: number): ItemRow | undefined {
    return this.#pages.get(Math.floor(index / PAGE))?.[index % PAGE];
  }

  /** Loads the page of `index`, and the page next to it on the nearer side. */
  async loadAround(index: number) {
    const pages = [index - PAGE / 2, index + PAGE / 2].map((near) => Math.max(0, Math.floor(near / PAGE)));
    await Promise.all(pages.map((page) => (this.#requests[page] ??= this.#load(page))));
  }

  async #load(page: number) {
    const { total, rows } = await api.vault.item_page({
      listing: this.listing,
      offset: page * PAGE,
      limit: PAGE,
    });
    this.total = total;
    this.#pages.set(page, rows);
  }
}
