<!-- @component The frame of a sidebar page or a settings pane. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    description?: string;
    actions?: Snippet;
    children: Snippet;
  }

  let { title, description, actions, children }: Props = $props();
</script>

<div class="page">
  <div class="column">
    <header>
      <div>
        <h1>{title}</h1>
        {#if description}<p class="muted">{description}</p>{/if}
      </div>
      {#if actions}<div class="cluster">{@render actions()}</div>{/if}
    </header>
    {@render children()}
  </div>
</div>

<style>
  .page {
    position: relative;
    flex: 1;
    min-width: 0;
    height: 100%;
    overflow-y: auto;
  }

  .column {
    display: flex;
    flex-direction: column;
    gap: var(--space-5);
    max-width: 50rem;
    margin: 0 auto;
    padding: var(--space-5) min(var(--space-6), 4vw) var(--space-6);
  }

  header {
    display: flex;
    flex-wrap: wrap;
    align-items: flex-start;
    gap: var(--space-3);
  }

  header > :first-child {
    display: grid;
    flex: 1 1 16rem;
    gap: var(--space-1);
  }
</style>
