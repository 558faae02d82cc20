<script lang="ts">
  import { nav } from '$lib';
  import { features } from '../app/features';
  import NavEntry from '../app/NavEntry.svelte';

  const panes = features.settingsPanes;
  const pane = $derived(panes.find(({ id }) => id === nav.settingsPane) ?? panes[0]);
</script>

<div class="settings">
  <nav aria-label="Settings">
    {#each panes as { id, title, icon } (id)}
      <NavEntry {title} {icon} current={id === pane?.id} onclick={() => nav.openSettings(id)} />
    {/each}
  </nav>
  <div class="pane">
    {#if pane}<pane.component />{/if}
  </div>
</div>

<style>
  .settings {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }

  nav {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: var(--space-1);
    padding: 0.8125rem var(--space-3);
    border-bottom: 1px solid var(--border);
  }

  /* Without their icons, the panes fit on one line in the smallest window. */
  @media (width < 66rem) {
    nav {
      column-gap: 0;
      padding-inline: var(--space-1);
    }

    nav :global(svg) {
      display: none;
    }
  }

  .pane {
    flex: 1;
    min-height: 0;
  }
</style>
