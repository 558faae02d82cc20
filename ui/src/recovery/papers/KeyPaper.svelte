<!-- @component Shows a new recovery key, then has two of its groups typed back. -->
<script lang="ts">
  import { api, attempt, Banner, Button } from '$lib';
  import ConfirmGroups from './ConfirmGroups.svelte';
  import Groups from './Groups.svelte';
  import type { PaperProps } from './paper';
  import PaperButtons from './PaperButtons.svelte';

  let { recoveryKey, ondone, onback, backLabel, busy }: PaperProps & { recoveryKey: string } = $props();
  let confirming = $state(false);
  let inHalves = $state(false);
  // Made once: halves from two different splits do not fit together.
  let halves = $state<string[]>();

  async function toggleHalves() {
    halves ??= await api.recovery.split_key();
    inHalves = !inHalves;
  }
</script>

<div class="stack" hidden={confirming}>
  {#if inHalves && halves}
    <p>Each half alone reveals nothing, and you need both to get back in. Keep them in different places.</p>
    {#each halves as half, place (place)}
      <div class="stack tight">
        <PaperButtons paper={{ kind: 'halves', halves: [half] }} subject="half {place + 1}">
          <h3>Half {place + 1}</h3>
        </PaperButtons>
        <Groups text={half} label="Half {place + 1}" />
      </div>
    {/each}
    <div><Button variant="link" onclick={() => attempt(toggleHalves)}>Keep it in one piece</Button></div>
  {:else}
    <p>
      If you forget your master password, this recovery key gets you back in. It is shown only now, so print
      it, save it or write it down.
    </p>
    <Groups text={recoveryKey} label="Recovery key" />
    <PaperButtons paper={{ kind: 'kit' }}>
      <span class="halves">
        <Button variant="link" onclick={() => attempt(toggleHalves)}>Split it into two halves</Button>
      </span>
    </PaperButtons>
  {/if}
  <Banner tone="warning" title="Keep it away from your vault">
    Inside the vault it is locked away when you need it. Beside the vault file, one theft takes both.
  </Banner>
  <div class="actions">
    <Button onclick={() => onback()}>{backLabel}</Button>
    <Button variant="primary" onclick={() => (confirming = true)}>I have saved it</Button>
  </div>
</div>

{#if confirming}
  <ConfirmGroups
    texts={inHalves && halves ? halves : [recoveryKey]}
    {ondone}
    {busy}
    onback={() => (confirming = false)}
    backLabel="Show the key again"
  />
{/if}

<style>
  [hidden] {
    display: none;
  }

  h3 {
    flex: 1;
  }

  .halves {
    order: 1;
    margin-left: auto;
  }
</style>
