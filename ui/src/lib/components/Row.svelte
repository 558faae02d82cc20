<!-- @component A line of a Card: words on the left, controls on the right. With `onclick`, all of it is a button. -->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    description?: string;
    icon?: LucideIcon;
    onclick?: () => unknown;
    children?: Snippet;
  }

  let { title, description, icon: Icon, onclick, children }: Props = $props();
</script>

{#snippet content()}
  {#if Icon}<span class="icon"><Icon size={18} /></span>{/if}
  <span class="words">
    <span class="title">{title}</span>
    {#if description}<span class="small muted">{description}</span>{/if}
  </span>
  {#if children}<span class="cluster">{@render children()}</span>{/if}
{/snippet}

{#if onclick}
  <button type="button" class="row" onclick={() => onclick()}>
    {@render content()}
    <ChevronRight size={16} color="var(--text-muted)" />
  </button>
{:else}
  <div class="row">{@render content()}</div>
{/if}

<style>
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-2) var(--space-3);
    width: 100%;
    min-height: 3.25rem;
    padding: 0.625rem var(--space-4);
    outline-offset: -3px;
  }

  button:hover {
    background: var(--hover);
  }

  .icon {
    display: grid;
    place-items: center;
    width: 2.25rem;
    height: 2.25rem;
    border-radius: var(--radius);
    background: var(--accent-soft);
    color: var(--accent);
  }

  .words {
    display: grid;
    flex: 1 1 9rem;
    overflow-wrap: anywhere;
  }

  .title {
    font-weight: 500;
  }
</style>
