<script lang="ts">
  import type { IssuedShare } from '$generated/recovery';
  import { Button, Card } from '$lib';
  import Acknowledge from './Acknowledge.svelte';
  import Groups from './Groups.svelte';
  import type { PaperProps } from './paper';
  import PaperButtons from './PaperButtons.svelte';

  let { shares, ...navigation }: PaperProps & { shares: IssuedShare[] } = $props();
  let shown = $state<number>();
</script>

<p>
  Each trustee gets one sheet, with their share and instructions. Any {shares[0]?.threshold} of them stand in for
  your recovery key, so hand them over in person and delete any files afterwards.
</p>
<Card>
  {#each shares as { number, trustee, text } (number)}
    <div class="share stack tight">
      <PaperButtons paper={{ kind: 'shares', only: number }} subject="share {number}">
        <span class="holder"><strong>Share {number}</strong> {trustee}</span>
        <Button
          size="small"
          variant="ghost"
          aria-label="Show share {number}"
          aria-expanded={shown === number}
          onclick={() => (shown = shown === number ? undefined : number)}
        >
          Show
        </Button>
      </PaperButtons>
      {#if shown === number}<Groups {text} label="Share {number}" />{/if}
    </div>
  {/each}
  <div class="share">
    <PaperButtons paper={{ kind: 'shares', only: null }} subject="all sheets">
      <span class="holder muted">All {shares.length} sheets at once</span>
    </PaperButtons>
  </div>
</Card>
<Acknowledge label="I have a sheet for every trustee" {...navigation} />

<style>
  .share {
    padding: 0.625rem var(--space-4);
  }

  .holder {
    flex: 1 1 8rem;
    overflow-wrap: anywhere;
  }

  strong {
    margin-right: var(--space-1);
  }
</style>
