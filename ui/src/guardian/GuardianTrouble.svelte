<!-- @component Whatever keeps the guardian from doing its job. -->
<script lang="ts">
  import type { GuardianOverview } from '$generated/guardian';
  import { api, attempt, Banner, Button, plural } from '$lib';
  import { listFactors } from './words';

  let { overview }: { overview: GuardianOverview } = $props();
</script>

{#if overview.problem}
  <Banner tone="warning" title="The guardian cannot be reached">
    {overview.problem.message}
    {#if overview.isBehind}Until then it lacks your latest change, so do not count on it for a recovery.{/if}
    {#snippet actions()}
      <Button size="small" onclick={() => attempt(() => api.guardian.wake_keychain())}>Try again</Button>
    {/snippet}
  </Banner>
{:else if overview.elsewhere.length > 0}
  <Banner tone="warning" title="The guardian is not on this computer">
    Routes with {listFactors(overview.elsewhere)} work only on the computer where they were set up. If that one
    is gone, set them up again here.
  </Banner>
{:else if overview.deliveryFailure && overview.queuedAlerts > 0}
  <Banner tone="warning" title="{plural(overview.queuedAlerts, 'alert')} could not be sent yet">
    {overview.deliveryFailure} Sparekey keeps trying while it runs.
  </Banner>
{/if}
