<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import type { Snippet } from 'svelte';
  import { api, attempt, Banner, Button, Card, Query } from '$lib';
  import OutdatedBackups from '../../settings/OutdatedBackups.svelte';

  let { changed, children }: { changed: string[]; children: Snippet } = $props();
  const outlook = new Query(() => api.recovery.outlook());

  async function saveCopy() {
    await api.vault.save_copy();
    outlook.reload();
  }
</script>

<Card padded>
  <ul class="stack tight" aria-label="What changed">
    {#each changed.length ? changed : ['Nothing needed to change.'] as sentence, place (place)}
      <li><Check size={16} color="var(--success)" /> {sentence}</li>
    {/each}
  </ul>
</Card>
{#if outlook.value?.copies[0]?.outdated}
  <Banner tone="warning" title="Your copy is now out of date">
    It still opens with the old password and papers, not the new ones.
    {#snippet actions()}<Button size="small" onclick={() => attempt(saveCopy)}>
        Save a fresh copy
      </Button>{/snippet}
  </Banner>
{/if}
<OutdatedBackups>
  {#if outlook.value ?? outlook.error}{@render children()}{/if}
</OutdatedBackups>

<style>
  ul {
    padding: 0;
  }

  li {
    display: flex;
    gap: var(--space-2);
    overflow-wrap: anywhere;
  }

  li :global(svg) {
    margin-top: 0.125rem;
  }
</style>
