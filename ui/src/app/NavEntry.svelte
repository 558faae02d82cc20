<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    icon: LucideIcon;
    current?: boolean;
    depth?: number;
    onclick: () => unknown;
    children?: Snippet;
  }

  let { title, icon: Icon, current, depth = 0, onclick, children }: Props = $props();
</script>

<button
  type="button"
  aria-current={current ? 'page' : undefined}
  style:--depth={Math.min(depth, 4)}
  {onclick}
>
  <Icon size={16} />
  <span class="title truncate">{title}</span>
  {#if children}<span class="aside">{@render children()}</span>{/if}
</button>

<style>
  button {
    display: flex;
    flex: none;
    align-items: center;
    gap: 0.625rem;
    height: 1.875rem;
    padding: 0 var(--space-2) 0 calc(0.625rem + var(--depth) * 0.75rem);
    border-radius: var(--radius-sm);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  button:hover {
    background: var(--hover);
  }

  button[aria-current] {
    background: var(--accent-soft);
    color: var(--accent);
    font-weight: 500;
  }

  .title {
    flex: 1;
    color: var(--text);
  }

  .aside {
    display: flex;
    font-size: var(--text-xs);
    font-variant-numeric: tabular-nums;
  }
</style>
