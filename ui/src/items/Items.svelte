<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import KeyRound from '@lucide/svelte/icons/key-round';
  import MousePointerClick from '@lucide/svelte/icons/mouse-pointer-click';
  import { api, attempt, Button, dispatch, Empty, isTyping, nav } from '$lib';
  import { toasts, dismiss } from '$lib/toast.svelte';
  import { features } from '../app/features';
  import { KEYS } from '../app/keys';
  import type { Editing } from '../editor/editing.svelte';
  import Editor from '../editor/Editor.svelte';
  import type { Browser } from './browser.svelte';
  import { copy } from './copy';
  import ItemDetail from './ItemDetail.svelte';
  import ItemList from './ItemList.svelte';
  import Toolbar from './Toolbar.svelte';

  let { browser, editing }: { browser: Browser; editing: Editing } = $props();
  const selectedId = $derived(browser.selection?.id);
  const importPage = features.pages.find(({ id }) => id === 'import');

  /** Acts on the item that the search ends up selecting, however fast the key followed the typing. */
  function onSelected(act: (id: string) => unknown) {
    return () =>
      attempt(async () => {
        await browser.settled();
        if (browser.selection) await act(browser.selection.id);
      });
  }

  const copySecret = onSelected((id) => copy({ id, revision: null }, { part: 'secret' }));
  const itemKeys = [
    { ...KEYS.copyUsername, run: onSelected((id) => copy({ id, revision: null }, { part: 'username' })) },
    { ...KEYS.copyCode, run: onSelected((id) => copy({ id, revision: null }, { part: 'code' })) },
    {
      ...KEYS.openWebsite,
      run: onSelected((id) => api.vault.open_website({ id, revision: null, index: 0 })),
    },
    { ...KEYS.edit, run: onSelected((id) => editing.start(id)) },
  ];

  function undo() {
    const offered = toasts.findLast(({ action }) => action?.label === 'Undo');
    if (!offered) return;
    dismiss(offered);
    void attempt(() => offered.action?.run());
  }

  function onkeydown(event: KeyboardEvent) {
    if (editing.edit) return;
    dispatch(event, itemKeys);
    const search = browser.searchField;
    const textSelected = isTyping(event)
      ? search?.selectionStart !== search?.selectionEnd
      : !!getSelection()?.toString();
    if (!textSelected) dispatch(event, [{ ...KEYS.copySecret, run: copySecret }]);
    if (!isTyping(event) || !browser.query) dispatch(event, [{ ...KEYS.undo, run: undo }]);
    const plainLetter = /^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey;
    if (plainLetter && !isTyping(event)) {
      if (event.key === '/') event.preventDefault();
      if (!document.querySelector('[role=dialog], [role=menu]')) search?.select();
    }
  }
</script>

<svelte:window {onkeydown} />

<div class="items" class:item-in-front={editing.edit || (browser.itemInFront && selectedId)}>
  <Toolbar {browser} {editing} onenter={copySecret} />
  <div class="panes">
    <div class="list"><ItemList {browser} {editing} /></div>
    <div class="detail">
      {#if editing.edit}
        {#key editing.edit}<Editor {browser} {editing} bind:edit={editing.edit} />{/key}
      {:else if selectedId}
        <div class="back">
          <Button variant="ghost" size="small" icon={ArrowLeft} onclick={() => (browser.itemInFront = false)}>
            Back to the list
          </Button>
        </div>
        <ItemDetail id={selectedId} {browser} {editing} />
      {:else if browser.overview.value?.all === 0 && browser.scope.of === 'all'}
        <Empty
          icon={KeyRound}
          title="Your vault is ready"
          description="Add your first password. Everything is saved, sealed and backed up as you go."
        >
          <Button
            variant="primary"
            shortcut={KEYS.newLogin.shortcut}
            onclick={() => editing.startNew('login')}
          >
            Add a login
          </Button>
          {#if importPage}<Button onclick={() => nav.openPage(importPage.id)}>Import passwords</Button>{/if}
        </Empty>
      {:else if browser.rows?.total}
        <Empty
          icon={MousePointerClick}
          title="Choose an item"
          description="Or start typing to search. Enter copies the password of the best match."
        />
      {/if}
    </div>
  </div>
</div>

<style>
  .items,
  .list,
  .detail {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }

  .panes {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .list {
    position: relative;
    flex: 0 0 clamp(14rem, 26vw, 21rem);
    border-right: 1px solid var(--border);
  }

  .back {
    display: none;
    padding: var(--space-1);
  }

  @media (width < 38rem) {
    .list {
      flex: 1;
    }

    .back {
      display: block;
    }

    .item-in-front .list,
    .items:not(.item-in-front) .detail {
      display: none;
    }
  }
</style>
