<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    icon: LucideIcon;
    title: string;
    description?: string;
    /** Buttons that lead out of the emptiness. */
    children?: Snippet;
  }

  let { icon: Icon, title, description, children }: Props = $props();
</script>

<div class="empty">
  <span><Icon size={24} /></span>
  <h2>{title}</h2>
  {#if description}<p class="muted">{description}</p>{/if}
  {#if children}<div class="cluster">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: grid;
    justify-items: center;
    gap: var(--space-2);
    max-width: 24rem;
    margin: auto;
    padding: var(--space-5);
    text-align: center;
    overflow-wrap: anywhere;
  }

  span {
    display: grid;
    place-items: center;
    width: 3.25rem;
    height: 3.25rem;
    margin-bottom: var(--space-1);
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
  }

  .cluster {
    justify-content: center;
    margin-top: var(--space-2);
  }
</style>
