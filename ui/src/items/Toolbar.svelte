<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Search from '@lucide/svelte/icons/search';
  import X from '@lucide/svelte/icons/x';
  import { onMount } from 'svelte';
  import { Button, dispatch, IconButton, Kbd, Menu } from '$lib';
  import { KEYS } from '../app/keys';
  import type { Editing } from '../editor/editing.svelte';
  import type { Browser } from './browser.svelte';
  import { kindIcon } from './kinds';

  let { browser, editing, onenter }: { browser: Browser; editing: Editing; onenter: () => unknown } =
    $props();
  let field: HTMLInputElement;
  let menuOpen = $state(false);

  const newItems = $derived(
    browser.kinds.map(({ id, name }) => ({
      title: name,
      icon: kindIcon(id),
      shortcut: id === 'login' ? KEYS.newLogin.shortcut : undefined,
      run: () => editing.startNew(id),
    })),
  );

  const step = (by: number) => () =>
    editing.leave(() => browser.select((browser.selection?.index ?? -1) + by));
  const keys = [
    { shortcut: 'ArrowDown', run: step(1) },
    { shortcut: 'ArrowUp', run: step(-1) },
    { shortcut: 'Enter', run: () => editing.edit || onenter() },
    { shortcut: 'Escape', run: clear },
  ];

  function clear() {
    browser.search('');
    field.focus();
  }

  onMount(() => {
    browser.attachSearchField(field);
    if (!editing.edit) field.focus();
  });
</script>

<svelte:window onkeydown={(event) => dispatch(event, [{ ...KEYS.newItem, run: () => (menuOpen = true) }])} />

<div class="toolbar">
  <div class="search" role="search">
    <Search size={16} />
    <input
      aria-label="Search"
      placeholder="Search"
      spellcheck="false"
      autocomplete="off"
      bind:this={field}
      bind:value={() => browser.query, (query) => browser.search(query)}
      onkeydown={(event) => dispatch(event, keys)}
    />
    {#if browser.query}
      <IconButton icon={X} label="Clear the search" shortcut="Escape" onclick={clear} />
    {:else}
      <span class="key"><Kbd keys={KEYS.search.shortcut} /></span>
    {/if}
  </div>
  <Menu entries={newItems} bind:open={menuOpen}>
    {#snippet trigger(props)}<Button {...props} variant="primary" icon={Plus}>New item</Button>{/snippet}
  </Menu>
</div>

<style>
  .toolbar {
    display: flex;
    flex: none;
    gap: var(--space-3);
    padding: 0.625rem var(--space-3);
    border-bottom: 1px solid var(--border);
  }

  .search {
    display: flex;
    flex: 1;
    align-items: center;
    gap: var(--space-2);
    min-width: 0;
    padding: 0 0.125rem 0 0.625rem;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--sunken);
    color: var(--text-muted);
  }

  .search:focus-within {
    border-color: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
  }

  input {
    flex: 1;
    align-self: stretch;
    min-width: 0;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    color: var(--text);
  }

  .key {
    display: flex;
    padding-right: 0.375rem;
  }
</style>
