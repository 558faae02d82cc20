<script lang="ts">
  import { api, session } from '$lib';
  import { openWizard } from '../../recovery/extension';
  import { liveQuery } from '../live.svelte';
  import WaitBanner from './WaitBanner.svelte';

  const waiting = liveQuery(() => api.guardian.waiting());
</script>

{#each waiting.value ?? [] as { vault, vaultName, wait } (vault)}
  <WaitBanner
    {vaultName}
    {wait}
    cancel={wait.protected ? undefined : () => api.guardian.cancel_wait({ vault })}
    other={vaultName === session.status.name ? { label: 'It was me: continue', run: openWizard } : undefined}
  />
{/each}
