<script lang="ts">
  import Archive from '@lucide/svelte/icons/archive';
  import CopyPlus from '@lucide/svelte/icons/copy-plus';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Eye from '@lucide/svelte/icons/eye';
  import History from '@lucide/svelte/icons/history';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Star from '@lucide/svelte/icons/star';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { untrack } from 'svelte';
  import type { ItemView } from '$generated/vault';
  import {
    api,
    attempt,
    Avatar,
    Banner,
    Button,
    ConfirmDialog,
    dispatch,
    formatTime,
    IconButton,
    isTyping,
    Menu,
    Query,
    session,
    toast,
  } from '$lib';
  import type { MenuEntry } from '$lib/components/Menu.svelte';
  import { features } from '../app/features';
  import { KEYS } from '../app/keys';
  import type { Editing } from '../editor/editing.svelte';
  import type { Browser } from './browser.svelte';
  import Conflicts from './Conflicts.svelte';
  import HistoryDialog from './HistoryDialog.svelte';
  import ItemFields from './ItemFields.svelte';
  import { avatarIcon } from './kinds';

  const LONGEST_FRAME_MS = 100;

  let { id, browser, editing }: { id: string; browser: Browser; editing: Editing } = $props();
  const loaded = new Query(() => (void session.revision, load(id)));
  const item = $derived(loaded.value);
  let revealedId = $state<string>();
  let dialog = $state<'history' | 'delete'>();

  /** While typing, the list's frame goes first: drawing both at once would delay the results. */
  async function load(id: string) {
    if (untrack(() => browser.query)) await nextPaint();
    return api.vault.item({ id, revision: null });
  }

  function nextPaint() {
    return new Promise((painted) => {
      requestAnimationFrame(() => setTimeout(painted));
      // A hidden window gets no frames.
      setTimeout(painted, LONGEST_FRAME_MS);
    });
  }

  async function trash(id: string) {
    await api.vault.trash({ id });
    toast('Moved to the trash', { action: { label: 'Undo', run: () => untrash(id) } });
  }

  async function untrash(id: string) {
    await api.vault.untrash({ id });
    await browser.goTo(id);
  }

  async function archive({ id, archived }: ItemView) {
    await api.vault.set_archived({ id, archived: !archived });
    toast(archived ? 'Taken out of the archive' : 'Archived');
  }

  const toggleFavourite = ({ id, favourite }: ItemView) =>
    attempt(() => api.vault.set_favourite({ id, favourite: !favourite }));

  function actionsFor(item: ItemView): MenuEntry[] {
    const revealed = revealedId === item.id;
    const entries = [
      {
        ...KEYS.reveal,
        title: revealed ? 'Hide all' : 'Reveal all',
        icon: Eye,
        run: () => (revealedId = revealed ? undefined : item.id),
      },
      ...features.itemActions
        .filter((action) => action.applies(item))
        .map((action) => ({ ...action, run: () => action.run(item) })),
      { ...KEYS.history, icon: History, run: () => (dialog = 'history') },
      { ...KEYS.duplicate, icon: CopyPlus, run: () => editing.startCopyOf(item.id) },
      {
        ...KEYS.archive,
        title: item.archived ? 'Unarchive' : 'Archive',
        icon: Archive,
        run: () => archive(item),
      },
      { ...KEYS.trash, icon: Trash, danger: true, run: () => trash(item.id) },
    ];
    return entries.map((entry) => ({ ...entry, run: () => attempt(entry.run) }));
  }

  function onkeydown(event: KeyboardEvent) {
    if (item?.id !== id || item.trashed || (event.key === 'Delete' && isTyping(event))) return;
    dispatch(event, [...actionsFor(item), { ...KEYS.favourite, run: () => toggleFavourite(item) }]);
  }

  $effect(() => {
    if (revealedId !== id) revealedId = undefined;
  });
</script>

<svelte:window {onkeydown} />

{#if item}
  <article aria-label="Item">
    <div class="column stack">
      <header>
        <div class="name">
          <Avatar title={item.title} icon={avatarIcon(item.kind)} size={48} />
          <div>
            <h1>{item.title || 'Untitled'}</h1>
            <p class="small muted">
              {browser.kind(item.kind)?.name ?? item.kind}{item.archived ? ', archived' : ''}
            </p>
          </div>
        </div>
        {#if !item.trashed}
          <div class="tools" class:favourite={item.favourite}>
            <IconButton
              icon={Star}
              label="Favourite"
              shortcut={KEYS.favourite.shortcut}
              aria-pressed={item.favourite}
              onclick={() => toggleFavourite(item)}
            />
            <Button
              size="small"
              icon={Pencil}
              shortcut={KEYS.edit.shortcut}
              onclick={() => editing.start(item.id)}
            >
              Edit
            </Button>
            <Menu entries={actionsFor(item)}>
              {#snippet trigger(props)}<IconButton
                  {...props}
                  icon={Ellipsis}
                  label="More actions"
                />{/snippet}
            </Menu>
          </div>
        {/if}
      </header>

      {#if item.trashed}
        <Banner tone="warning" title="This item is in the trash">
          {#snippet actions()}
            <Button size="small" onclick={() => attempt(() => untrash(item.id))}>Restore</Button>
            <Button size="small" variant="danger" onclick={() => (dialog = 'delete')}>Delete for good</Button>
          {/snippet}
        </Banner>
      {/if}
      {#key item.id}
        <Conflicts {item} />
        <ItemFields {item} revision={null} revealAll={revealedId === item.id} />
      {/key}
      <p class="dates muted">
        Changed {formatTime(item.modifiedAt)}<br />Created {formatTime(item.createdAt)}
      </p>
    </div>
  </article>

  {#if dialog === 'history'}
    <HistoryDialog id={item.id} onclose={() => (dialog = undefined)} />
  {:else if dialog === 'delete'}
    <ConfirmDialog
      title="Delete this item for good?"
      description="Its history and attachments go with it. Backups keep it until they age out."
      action="Delete for good"
      onconfirm={() => api.vault.delete({ id: item.id })}
      onclose={() => (dialog = undefined)}
    />
  {/if}
{/if}

<style>
  article {
    position: relative;
    flex: 1;
    overflow-y: auto;
  }

  .column {
    max-width: 46rem;
    margin: 0 auto;
    padding: var(--space-5) min(var(--space-5), 2.2vw);
  }

  header,
  .name {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }

  header {
    flex-wrap: wrap;
    margin-bottom: var(--space-1);
  }

  .name {
    flex: 1 1 10rem;
    min-width: 0;
  }

  h1 {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }

  .tools {
    display: flex;
    gap: var(--space-1);
  }

  .favourite :global([aria-pressed] svg) {
    fill: #f5b83d;
    stroke: var(--warning);
  }

  .dates {
    font-size: var(--text-xs);
    text-align: center;
  }
</style>
