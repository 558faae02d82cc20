<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    tone?: 'neutral' | 'accent' | 'success' | 'warning' | 'danger';
    children: Snippet;
  }

  let { tone = 'neutral', children }: Props = $props();
  const toned = $derived(tone !== 'neutral');
</script>

<span style:color={toned ? `var(--${tone})` : null} style:background={toned ? `var(--${tone}-soft)` : null}>
  {@render children()}
</span>

<style>
  span {
    display: inline-flex;
    align-items: center;
    gap: var(--space-1);
    padding: 0.0625rem var(--space-2);
    border-radius: 1rem;
    background: var(--hover);
    color: var(--text-muted);
    font-size: var(--text-xs);
    font-weight: 500;
    overflow-wrap: anywhere;
  }
</style>
