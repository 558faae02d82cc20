<!-- @component What the owner must act on: a waiting recovery, and what a cancelled one leaves to replace. -->
<script lang="ts">
  import { api, Banner, Button, session } from '$lib';
  import { liveQuery } from './live.svelte';
  import StagedChange from './StagedChange.svelte';
  import WaitBanner from './wait/WaitBanner.svelte';
  import { listFactors } from './words';

  const overview = liveQuery(() => api.guardian.overview());
  let replacing = $state<'cancelled' | 'spent'>();
  const close = () => (replacing = undefined);
</script>

{#if overview.value?.wait}
  <WaitBanner
    vaultName={session.status.name}
    wait={overview.value.wait}
    other={{ label: 'It was me: withdraw', run: () => api.guardian.withdraw_wait_as_owner() }}
  />
{:else if overview.value?.cancelled.length}
  <Banner tone="danger" title="Replace what started the cancelled recovery">
    Someone else may have {listFactors(overview.value.cancelled)}. The guardian refuses it for now, but only
    replacing it closes every route.
    {#snippet actions()}
      <Button size="small" variant="primary" onclick={() => (replacing = 'cancelled')}>Replace now</Button>
    {/snippet}
  </Banner>
{:else if overview.value?.hasSpentSecrets}
  <Banner tone="warning" title="An unfinished recovery got a secret from the guardian">
    It is replaced at your next unlock with the master password.
    {#snippet actions()}
      <Button size="small" onclick={() => (replacing = 'spent')}>Replace now</Button>
    {/snippet}
  </Banner>
{/if}

{#if replacing === 'cancelled'}
  <StagedChange
    title="Replace what was cancelled"
    description="You get the new one to save before the old one stops working."
    stage={() => api.guardian.replace_cancelled()}
    onclose={close}
  />
{:else if replacing}
  <StagedChange title="Replace the released secret" savedAtOnce="The secret was replaced" onclose={close} />
{/if}
