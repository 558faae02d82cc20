<script lang="ts">
  import { api, Banner, Button, session } from '$lib';
  import { openWizard } from '../../recovery/extension';
  import { liveQuery } from '../live.svelte';
  import WaitBanner from './WaitBanner.svelte';

  const ASK_AGAIN_MS = 30_000;
  const SILENCES = {
    keychain: 'This computer’s keychain is locked or did not answer.',
    server: 'Your server could not be asked.',
  };

  const survey = liveQuery(() => api.guardian.survey());
  const unasked = $derived(survey.value?.unasked ?? []);

  // Nothing announces that a server is back.
  $effect(() => {
    if (unasked.length === 0) return;
    const timer = setTimeout(() => survey.reload(), ASK_AGAIN_MS);
    return () => clearTimeout(timer);
  });
</script>

{#each survey.value?.waiting ?? [] as { vault, vaultName, wait } (vault)}
  <WaitBanner
    {vaultName}
    {wait}
    lockedVault={vault}
    other={vaultName === session.status.name ? { label: 'It was me: continue', run: openWizard } : undefined}
  />
{/each}
{#if unasked.length > 0}
  <Banner title="Sparekey could not check for a waiting recovery">
    <span title={unasked.map(({ reason }) => reason).join('\n')}>
      {[...new Set(unasked.map(({ host }) => SILENCES[host]))].join(' ')}
    </span>
    You can unlock as usual.
    {#snippet actions()}
      <Button size="small" onclick={() => survey.reload()}>Check again</Button>
    {/snippet}
  </Banner>
{/if}
