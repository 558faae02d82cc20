<script lang="ts">
  import ArrowDownAZ from '@lucide/svelte/icons/arrow-down-a-z';
  import Clock from '@lucide/svelte/icons/clock';
  import Inbox from '@lucide/svelte/icons/inbox';
  import SearchX from '@lucide/svelte/icons/search-x';
  import Star from '@lucide/svelte/icons/star';
  import {
    api,
    attempt,
    Avatar,
    Button,
    ConfirmDialog,
    dispatch,
    Empty,
    formatCount,
    IconButton,
    plural,
    Spinner,
  } from '$lib';
  import type { Editing } from '../editor/editing.svelte';
  import { preferences } from '../settings/preferences.svelte';
  import type { Browser } from './browser.svelte';
  import { avatarIcon } from './kinds';
  import LongList from './LongList.svelte';

  const ROW_HEIGHT = 52;
  const EMPTY_HINTS: Record<string, string> = {
    favourites: 'Star an item to keep it close.',
    archive: 'Archive items that you no longer use but want to keep.',
    trash: 'Deleted items wait here until you empty it.',
  };

  let { browser, editing }: { browser: Browser; editing: Editing } = $props();
  let emptyingTrash = $state(false);
  const rows = $derived(browser.rows);
  const listing = $derived(rows?.listing);
  const total = $derived(rows?.total ?? 0);
  const selectedId = $derived(browser.selection?.id);
  const selectedIndex = $derived(browser.selection?.index);
  const byTitle = $derived(preferences.current.order === 'title');

  const select = (index: number) => editing.leave(() => browser.select(index));
  const step = (by: number) => () => select((selectedIndex ?? -1) + by);
  const keys = [
    { shortcut: 'ArrowDown', run: step(1) },
    { shortcut: 'ArrowUp', run: step(-1) },
    { shortcut: 'PageDown', run: step(10) },
    { shortcut: 'PageUp', run: step(-10) },
    { shortcut: 'Home', run: () => select(0) },
    { shortcut: 'End', run: () => select(total - 1) },
    { shortcut: 'Enter', run: () => browser.bringItemToFront() },
  ];

  function onclick(event: MouseEvent) {
    const row = (event.target as Element).closest('[role=option]');
    if (!row) return;
    select(Number(row.getAttribute('aria-posinset')) - 1);
    browser.bringItemToFront();
  }

  function onview(first: number, last: number) {
    browser.scrolledTo(first);
    for (const index of [first, last]) void attempt(() => rows?.loadAround(index));
  }
</script>

<header>
  <h2 class="truncate">{browser.query ? 'Results' : browser.titleOf(browser.scope)}</h2>
  <span
    class="count small muted"
    role="status"
    aria-label={plural(total, 'item')}
    aria-busy={listing?.query !== browser.query}
  >
    {total ? formatCount(total) : ''}
  </span>
  {#if browser.scope.of === 'trash' && total > 0 && !browser.query}
    <Button variant="link" onclick={() => (emptyingTrash = true)}>Empty trash</Button>
  {:else if !browser.query}
    <IconButton
      icon={byTitle ? ArrowDownAZ : Clock}
      label={byTitle ? 'Sorted by title. Sort by last change' : 'Sorted by last change. Sort by title'}
      onclick={() => preferences.change({ order: byTitle ? 'modified' : 'title' })}
    />
  {/if}
</header>

{#if !rows}
  <div class="loading muted"><Spinner size={20} /></div>
{:else}
  <!-- Kept while empty: a new list would have to be laid out twice, first to learn its height. -->
  <div class="rows" class:unused={total === 0}>
    <LongList
      count={total}
      rowHeight={ROW_HEIGHT}
      current={selectedIndex}
      subject={listing}
      role="listbox"
      tabindex={0}
      aria-label="Items"
      aria-activedescendant={selectedIndex === undefined ? undefined : `row-${selectedIndex}`}
      onkeydown={(event) => dispatch(event, keys)}
      {onclick}
      {onview}
    >
      {#snippet line(index)}
        {@const row = rows.at(index)}
        <div
          class="row"
          role="option"
          id="row-{index}"
          aria-selected={row !== undefined && row.id === selectedId}
          aria-posinset={index + 1}
          aria-setsize={total}
          aria-busy={!row}
          style:height="{ROW_HEIGHT - 2}px"
        >
          {#if row}
            <Avatar title={row.title} icon={avatarIcon(row.kind)} />
            <div class="words">
              <div class="title truncate">{row.title || 'Untitled'}</div>
              <div class="subtitle truncate">{row.subtitle || browser.kind(row.kind)?.name}</div>
            </div>
            {#if row.favourite}<Star size={12} fill="currentColor" color="var(--text-muted)" />{/if}
          {:else}
            <span class="visually-hidden">Loading</span>
          {/if}
        </div>
      {/snippet}
    </LongList>
  </div>
{/if}

{#if listing && total === 0}
  {#if listing.query}
    <Empty
      icon={SearchX}
      title="Nothing found"
      description="Try part of a title, user name, website or tag."
    />
  {:else if listing.scope.of !== 'all'}
    <Empty icon={Inbox} title="Nothing here" description={EMPTY_HINTS[listing.scope.of]} />
  {/if}
{/if}

{#if emptyingTrash}
  <ConfirmDialog
    title="Empty the trash?"
    description="{plural(total, 'item')} will be deleted for good. Backups keep them until they age out."
    action="Delete for good"
    onconfirm={() => api.vault.empty_trash()}
    onclose={() => (emptyingTrash = false)}
  />
{/if}

<style>
  header {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    height: 2.5rem;
    padding: 0 var(--space-3) 0 var(--space-4);
  }

  h2 {
    font-size: var(--text-md);
  }

  .count {
    flex: 1;
  }

  .loading {
    margin: auto;
  }

  .rows {
    flex: 1;
    min-height: 0;
  }

  .rows.unused {
    position: absolute;
    inset: 2.5rem 0 0;
    visibility: hidden;
  }

  .rows > :global(:focus-visible) {
    outline-offset: -2px;
  }

  .rows > :global([aria-activedescendant]:focus-visible) {
    outline: none;
  }

  .row {
    display: flex;
    align-items: center;
    gap: 0.625rem;
    margin: 1px var(--space-2);
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    -webkit-user-select: none;
    user-select: none;
    contain: size layout style;
  }

  .row:hover,
  .row[aria-busy='true'] {
    background: var(--sunken);
  }

  .row[aria-selected='true'] {
    background: var(--accent-soft);
  }

  .rows > :global(:focus-visible [aria-selected='true']) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }

  .words {
    flex: 1;
    min-width: 0;
    line-height: 1.35;
  }

  .title {
    font-weight: 500;
  }

  .subtitle {
    color: var(--text-muted);
    font-size: var(--text-xs);
  }
</style>
