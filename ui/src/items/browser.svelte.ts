import { tick, untrack } from 'svelte';
import type { Kind, Listing, Scope } from '$generated/vault';
import { api, attempt, nav, Query, session } from '$lib';
import { preferences } from '../settings/preferences.svelte';
import { Rows } from './rows.svelte';

const TITLES = {
  all: 'All items',
  favourites: 'Favourites',
  conflicts: 'Conflicts',
  archive: 'Archive',
  trash: 'Trash',
};

/** Which items are listed, and which of them is selected. */
export class Browser {
  scope = $state.raw<Scope>({ of: 'all' });
  query = $state('');
  rows = $state.raw<Rows>();
  selection = $state.raw<{ id: string; index: number }>();
  /** In a narrow window, whether the item shows instead of the list. */
  itemInFront = $state(false);
  searchField: HTMLInputElement | undefined;
  /** The first row in view, whose page is loaded before a new revision replaces the list. */
  #topIndex = 0;

  readonly overview = new Query(() => (void session.revision, api.vault.overview()));
  readonly #kinds = new Query(() => api.vault.kinds());
  readonly #listing: Listing = $derived({
    scope: this.scope,
    query: this.query,
    order: preferences.current.order,
  });
  #loading: Promise<void> = Promise.resolve();
  #loads = 0;
  #wanted: string | undefined;

  constructor() {
    $effect(() => {
      void [session.revision, this.#listing];
      untrack(() => this.#reload());
    });
  }

  get kinds(): Kind[] {
    return this.#kinds.value ?? [];
  }

  kind(id: string): Kind | undefined {
    return this.kinds.find((kind) => kind.id === id);
  }

  titleOf(scope: Scope): string {
    if (scope.of === 'kind') return this.kind(scope.name)?.plural ?? scope.name;
    if (scope.of === 'folder') return scope.name.split('/').at(-1) || scope.name;
    return scope.of === 'tag' ? scope.name : TITLES[scope.of];
  }

  open(scope: Scope) {
    nav.openItems();
    [this.scope, this.query, this.itemInFront] = [scope, '', false];
  }

  /** Searching looks through everything, except inside the archive or the trash. */
  search(query: string) {
    if (!['all', 'archive', 'trash'].includes(this.scope.of)) this.scope = { of: 'all' };
    [this.query, this.itemInFront] = [query, false];
  }

  attachSearchField(field: HTMLInputElement) {
    this.searchField = field;
  }

  scrolledTo(index: number) {
    this.#topIndex = index;
  }

  bringItemToFront() {
    this.itemInFront = true;
  }

  async startSearch() {
    nav.openItems();
    await tick();
    this.searchField?.select();
    this.searchField?.focus();
  }

  /** Resolves once the list and the selection match what has been typed. */
  async settled() {
    await tick();
    for (let awaited; awaited !== this.#loading;) await (awaited = this.#loading);
  }

  async select(index: number) {
    const rows = this.rows;
    if (!rows || rows.total === 0) return;
    const within = Math.max(0, Math.min(index, rows.total - 1));
    if (!rows.at(within)) await rows.loadAround(within);
    const row = rows.at(within);
    if (row && rows === this.rows) this.selection = { id: row.id, index: within };
  }

  /** Selects an item, leaving the present list if it is not in it. */
  async goTo(id: string) {
    if ((await api.vault.item_position({ listing: this.#listing, id })) === null) {
      const item = await api.vault.item({ id, revision: null });
      this.open({ of: item.trashed ? 'trash' : item.archived ? 'archive' : 'all' });
    }
    [this.#wanted, this.itemInFront] = [id, true];
    this.#reload();
    await this.settled();
  }

  #reload() {
    this.#loading = attempt(() => this.#load(++this.#loads));
  }

  async #load(turn: number): Promise<void> {
    const listing = this.#listing;
    const sameListing = this.rows?.listing === listing;
    const searching = !sameListing && listing.query.trim() !== '';
    const rows = new Rows(listing);
    const before = this.selection;
    const id = this.#wanted ?? (searching ? undefined : before?.id);
    const index = id ? await api.vault.item_position({ listing, id }) : null;
    await rows.loadAround(sameListing ? this.#topIndex : (index ?? 0));
    if (turn !== this.#loads) return;
    const pickedMeanwhile = !this.#wanted && !searching && this.selection?.id !== before?.id;
    [this.rows, this.#wanted] = [rows, undefined];
    if (pickedMeanwhile) return this.#load(turn);
    this.selection = id && index !== null ? { id, index } : undefined;
    if (this.selection) return;
    if (searching) await this.select(0);
    else if (sameListing && before) await this.select(before.index);
  }
}
