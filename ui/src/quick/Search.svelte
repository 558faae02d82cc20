<script lang="ts">
  import SearchIcon from '@lucide/svelte/icons/search';
  import SearchX from '@lucide/svelte/icons/search-x';
  import { onMount, untrack } from 'svelte';
  import type { Hit } from '$generated/quick';
  import { api, AppError, listen } from '$lib/backend';
  import Empty from '$lib/components/Empty.svelte';
  import Failure from '$lib/components/Failure.svelte';
  import { dispatch } from '$lib/shortcuts';
  import { Task } from '$lib/task.svelte';
  import { type Action, COPY_SECRET, COPYING, OPEN, TYPING } from './actions';
  import Footer from './Footer.svelte';
  import Hits from './Hits.svelte';
  import { quick } from './quick.svelte';

  let { revision }: { revision: number } = $props();
  const typedAhead = quick.takeTypedAhead();
  let query = $state(typedAhead.text);
  let hits = $state.raw<Hit[]>();
  let index = $state(0);
  let field = $state<HTMLInputElement>();
  let searching = Promise.resolve();
  const task = new Task();
  const selected = $derived(hits?.[index]);
  const currentRevision = $derived(revision);

  const keys = [
    ...[...COPYING, ...TYPING, OPEN].map((action) => ({
      shortcut: action.shortcut,
      run: () => perform(action),
    })),
    { shortcut: 'ArrowDown', run: () => move(1) },
    { shortcut: 'ArrowUp', run: () => move(-1) },
  ];

  function search(text: string) {
    query = text;
    const mine = api.quick.find({ query }).then(
      (found) => {
        if (searching === mine) [hits, index] = [found, 0];
      },
      (thrown) => void (task.error = AppError.from(thrown)),
    );
    searching = mine;
  }

  /** A fast typist presses the next key before the list has caught up. */
  async function caughtUp() {
    for (let awaited; awaited !== searching;) await (awaited = searching);
  }

  async function move(by: number) {
    await caughtUp();
    if (hits?.length) index = (index + by + hits.length) % hits.length;
  }

  async function perform(action: Action) {
    field?.focus();
    await caughtUp();
    const hit = selected;
    if (hit && action.applies(hit)) await task.run(() => action.run(hit));
  }

  function retype(text: string) {
    task.error = undefined;
    search(text);
  }

  $effect(() => {
    void currentRevision;
    untrack(() => search(query));
  });

  onMount(() => {
    field?.focus();
    if (typedAhead.enter) void perform(COPY_SECRET);
  });
  onMount(() => listen('quick-shown', () => field?.focus()));
  // Emptied on the way out, so that the next showing has nothing to do.
  onMount(() => listen('quick-hidden', () => retype('')));
</script>

<label class="search">
  <SearchIcon size={20} />
  <input
    role="combobox"
    aria-label="Search"
    aria-expanded={!!hits?.length}
    aria-controls={hits?.length ? 'hits' : undefined}
    aria-activedescendant={selected && `hit-${selected.id}`}
    placeholder="Search Sparekey"
    spellcheck="false"
    autocomplete="off"
    onkeydown={(event) => dispatch(event, keys)}
    bind:value={() => query, retype}
    bind:this={field}
  />
</label>
{#if task.error}<div class="failure"><Failure error={task.error} /></div>{/if}
<div class="results">
  {#if hits?.length}
    <Hits {hits} bind:index onchoose={() => perform(COPY_SECRET)} />
  {:else if hits}
    <Empty
      icon={SearchX}
      title={query ? 'Nothing matches' : 'No items yet'}
      description={query ? 'Try part of a title, user name or website.' : 'Add one in the main window.'}
    />
  {/if}
</div>
<Footer hit={selected} onaction={perform} />

<style>
  .search {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: 0 var(--space-4);
    border-bottom: 2px solid var(--border);
    color: var(--text-muted);
  }

  .search:focus-within {
    border-color: var(--accent);
  }

  input {
    flex: 1;
    height: 3.25rem;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    color: var(--text);
    font-size: 1.125rem;
  }

  .failure {
    padding: var(--space-2) var(--space-2) 0;
  }

  .results {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
</style>
