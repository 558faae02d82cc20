<script lang="ts">
  import CircleMinus from '@lucide/svelte/icons/circle-minus';
  import type { Snippet } from 'svelte';
  import { IconButton } from '$lib';

  let { label, onremove, children }: { label: string; onremove: () => unknown; children: Snippet } = $props();
</script>

<div class="removable">
  <div>{@render children()}</div>
  <span><IconButton icon={CircleMinus} label="Remove {label}" onclick={onremove} /></span>
</div>

<style>
  .removable {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: end;
    gap: var(--space-1);
  }

  span {
    display: flex;
    padding-bottom: 0.1875rem;
  }
</style>
