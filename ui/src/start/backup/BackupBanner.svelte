<script lang="ts">
  import { Banner, Button, session } from '$lib';
  import { describe, endOffer, liveOffer } from './offer.svelte';

  const offer = liveOffer();
</script>

{#if offer.value?.vaultIsWhole && offer.value.vault === session.status.path}
  <Banner title="That file is an automatic backup">
    {describe(offer.value)} Unlock “{session.status.name}” to restore its items.
    {#snippet actions()}
      <Button size="small" onclick={endOffer}>Do not restore</Button>
    {/snippet}
  </Banner>
{/if}
