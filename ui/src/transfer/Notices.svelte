<!-- @component Things that were left out, changed or are worth checking. -->
<script lang="ts">
  import { Banner, Button, formatCount } from '$lib';

  const FIRST_SHOWN = 5;
  const STEP = 200;

  let { title, notices }: { title: string; notices: string[] } = $props();
  let shown = $state(FIRST_SHOWN);
</script>

{#if notices.length > 0}
  <Banner {title}>
    <ul>
      {#each notices.slice(0, shown) as notice, index (index)}<li>{notice}</li>{/each}
    </ul>
    {#if notices.length > shown}
      <div>
        <Button variant="link" size="small" onclick={() => (shown += STEP)}>
          Show more ({formatCount(notices.length - shown)} left)
        </Button>
      </div>
    {/if}
  </Banner>
{/if}

<style>
  ul {
    display: grid;
    gap: var(--space-1);
    padding-inline-start: var(--space-4);
    overflow-wrap: anywhere;
  }
</style>
