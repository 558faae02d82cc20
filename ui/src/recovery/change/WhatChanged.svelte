<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import type { Snippet } from 'svelte';
  import type { Done } from '$generated/recovery';
  import { api, attempt, Banner, Button, Card, Query } from '$lib';
  import OutdatedBackups from '../../settings/OutdatedBackups.svelte';

  let { done, children }: { done: Done; children: Snippet } = $props();
  const copies = new Query(() => api.recovery.copies());
  const changed = $derived(done.steps.map(({ text }) => text));
  const lags = $derived(done.places.lagging.length > 0);

  async function saveCopy() {
    await api.vault.save_copy();
    copies.reload();
  }
</script>

<Card padded>
  <ul class="stack tight" aria-label="What changed">
    {#each changed.length ? changed : ['Nothing needed to change.'] as sentence, place (place)}
      <li><Check size={16} color="var(--success)" /> {sentence}</li>
    {/each}
  </ul>
</Card>
{#if done.advice.length > 0}
  <Banner tone={lags ? 'warning' : 'success'} title={lags ? 'Do not throw anything away yet' : undefined}>
    <div class="stack tight">
      {#each done.advice as sentence, place (place)}<p>{sentence}</p>{/each}
    </div>
  </Banner>
{/if}
{#if copies.value?.[0]?.outdated}
  <Banner tone="warning" title="Your copy is now out of date">
    It still opens with the old password and papers, not the new ones.
    {#snippet actions()}<Button size="small" onclick={() => attempt(saveCopy)}>
        Save a fresh copy
      </Button>{/snippet}
  </Banner>
{/if}
<OutdatedBackups>
  {#if copies.value ?? copies.error}{@render children()}{/if}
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
