<!-- @component Asks which to keep of papers that were shown and never confirmed. -->
<script lang="ts">
  import type { UnconfirmedPaper } from '$generated/recovery';
  import { api, Banner, Button, Query, session } from '$lib';
  import SettlePapers from './SettlePapers.svelte';
  import { papers } from './standing.svelte';

  const unconfirmed = new Query(() => (void session.revision, api.recovery.unconfirmed_papers()));
  /** Held apart, because answering ends the question before its dialog is done. */
  let settling = $state.raw<UnconfirmedPaper[]>();

  // Only straight after unlocking: a dialog that came with a later sync would take the keyboard.
  $effect(() => {
    if (!unconfirmed.value || papers.asked) return;
    papers.asked = true;
    if (unconfirmed.value.length > 0) settling = unconfirmed.value;
  });
</script>

{#if unconfirmed.value?.length && !papers.onShow}
  <Banner tone="warning" title="New papers were made and not confirmed">
    Keep all of your papers until you have chosen which stay.
    {#snippet actions()}
      <Button size="small" onclick={() => (settling = unconfirmed.value)}>Choose which to keep</Button>
    {/snippet}
  </Banner>
{/if}
{#if settling}<SettlePapers unconfirmed={settling} onclose={() => (settling = undefined)} />{/if}
