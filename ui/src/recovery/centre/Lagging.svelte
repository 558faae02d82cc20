<!-- @component The places that lack the latest security change, and what to keep until they have it. -->
<script lang="ts">
  import type { PlaceKind } from '$generated/recovery';
  import { api, attempt, Banner, Button, Failure, Query, session, Task } from '$lib';

  const TITLES: Record<PlaceKind, string> = {
    folder: 'The sync folder is behind',
    server: 'The server is behind',
    guardian: 'The guardian is behind',
    computer: 'Another computer is behind',
    copy: 'Your saved copy is behind',
  };

  const places = new Query(() => (void session.revision, api.recovery.places()));
  const syncing = new Task();
</script>

{#each places.value?.lagging ?? [] as { kind, computer, text } (computer ?? kind)}
  <Banner tone="warning" title={TITLES[kind]}>
    {text}
    {#snippet actions()}
      {#if computer}
        <Button size="small" onclick={() => attempt(() => api.recovery.stop_waiting_for({ computer }))}>
          I no longer use that computer
        </Button>
      {:else if kind !== 'copy'}
        <Button
          size="small"
          busy={syncing.busy}
          onclick={() => syncing.run(() => api.sync.sync_everywhere())}
        >
          Try now
        </Button>
      {/if}
    {/snippet}
  </Banner>
{/each}
{#if places.value?.lagging.length}<Failure error={syncing.error} />{/if}
