<script lang="ts">
  import PanelLeft from '@lucide/svelte/icons/panel-left';
  import { onMount } from 'svelte';
  import { api, AppError, attempt, Banner, Button, dispatch, nav, session } from '$lib';
  import DiscardDialog from '../editor/DiscardDialog.svelte';
  import { Editing } from '../editor/editing.svelte';
  import GeneratorDialog from '../generator/GeneratorDialog.svelte';
  import { Browser } from '../items/browser.svelte';
  import Items from '../items/Items.svelte';
  import Settings from '../settings/Settings.svelte';
  import { features } from './features';
  import { KEYS } from './keys';
  import ShortcutsDialog from './ShortcutsDialog.svelte';
  import Sidebar from './Sidebar.svelte';

  const OUTSIDE_CHANGE_CHECK_MS = 3000;

  const browser = new Browser();
  const editing = new Editing(browser);
  const page = $derived(features.pages.find(({ id }) => id === nav.page));
  let dialog = $state<'generator' | 'shortcuts'>();
  let drawerOpen = $state(false);
  let fileProblem = $state<AppError>();

  const tools = {
    generator: () => (dialog = 'generator'),
    settings: () => nav.openSettings(),
    lock: () => attempt(() => editing.kept().then(() => api.vault.lock())),
  };
  const keys = [
    { ...KEYS.search, run: () => browser.startSearch() },
    { ...KEYS.newLogin, run: () => editing.startNew('login') },
    { ...KEYS.generator, run: tools.generator },
    { ...KEYS.settings, run: tools.settings },
    { ...KEYS.lock, run: tools.lock },
    { ...KEYS.shortcuts, run: () => (dialog = 'shortcuts') },
  ];

  async function takeInOutsideChanges() {
    fileProblem = await api.vault.reload().then(
      () => undefined,
      (thrown) => AppError.from(thrown),
    );
  }

  onMount(() => {
    void attempt(() => editing.resume());
    const timer = setInterval(() => document.hidden || takeInOutsideChanges(), OUTSIDE_CHANGE_CHECK_MS);
    return () => {
      clearInterval(timer);
      nav.openItems();
    };
  });

  $effect(() => {
    const wanted = nav.wantedItem;
    if (!wanted) return;
    nav.wantedItem = undefined;
    editing.leave(async () => {
      await browser.goTo(wanted.id);
      if (wanted.edit) editing.start(wanted.id);
    });
  });
</script>

<svelte:window onkeydown={(event) => dispatch(event, keys)} onfocus={takeInOutsideChanges} />

<div class="workspace" class:drawer-open={drawerOpen}>
  <div class="drawer-bar">
    <Button
      variant="ghost"
      size="small"
      icon={PanelLeft}
      aria-expanded={drawerOpen}
      onclick={() => (drawerOpen = !drawerOpen)}
    >
      Menu
    </Button>
  </div>
  <div class="sidebar"><Sidebar {browser} {tools} onnavigate={() => (drawerOpen = false)} /></div>
  <main>
    <div class="banners stack tight">
      {#if fileProblem?.code === 'keys_changed'}
        <Banner tone="warning" title="The master password or keys were changed somewhere else">
          Lock, then unlock with the current password. An unfinished edit is kept.
          {#snippet actions()}<Button size="small" onclick={tools.lock}>Lock now</Button>{/snippet}
        </Banner>
      {:else if fileProblem && fileProblem.code !== 'locked'}
        <Banner tone="warning">{fileProblem.message}</Banner>
      {/if}
      {#if session.status.backupProblem}<Banner tone="warning">{session.status.backupProblem}</Banner>{/if}
      {#each features.unlockedBanners as FeatureBanner (FeatureBanner)}<FeatureBanner />{/each}
    </div>
    <div class="content">
      {#if nav.page === 'settings'}
        <Settings />
      {:else if page}
        <page.component />
      {:else}
        <Items {browser} {editing} />
      {/if}
    </div>
  </main>
</div>

<DiscardDialog {editing} />
{#if dialog === 'generator'}
  <GeneratorDialog onclose={() => (dialog = undefined)} />
{:else if dialog === 'shortcuts'}
  <ShortcutsDialog onclose={() => (dialog = undefined)} />
{/if}

<style>
  .workspace {
    display: flex;
    height: 100%;
  }

  .sidebar {
    flex: none;
    width: clamp(12rem, 20vw, 15rem);
    min-height: 0;
    border-right: 1px solid var(--border);
  }

  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }

  .banners {
    flex: none;
    max-height: 40%;
    overflow-y: auto;
  }

  .banners:has(:global(.banner)) {
    padding: var(--space-2) var(--space-3);
    border-bottom: 1px solid var(--border);
  }

  .content {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .drawer-bar {
    display: none;
    padding: 0.125rem var(--space-1);
    border-bottom: 1px solid var(--border);
    background: var(--sunken);
  }

  @media (width < 46rem) {
    .workspace {
      flex-direction: column;
    }

    .drawer-bar {
      display: block;
    }

    .sidebar {
      flex: 1;
      width: auto;
    }

    .workspace:not(.drawer-open) .sidebar,
    .drawer-open main {
      display: none;
    }
  }
</style>
