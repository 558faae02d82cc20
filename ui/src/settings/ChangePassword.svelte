<script lang="ts">
  import { onDestroy } from 'svelte';
  import { api, attempt, Button, Dialog, Failure, NewPassword, PasswordPrompt, Task } from '$lib';
  import { features } from '../app/features';
  import { report } from '../recovery/change/outcome.svelte';

  let { onclose }: { onclose: () => void } = $props();
  let step = $state<'current' | 'new' | 'review'>('current');
  const committing = new Task();

  async function begin(password: string) {
    await api.vault.begin_change({ password });
    step = 'new';
  }

  async function choose(password: string) {
    await api.vault.stage_password({ password });
    step = 'review';
  }

  async function commit() {
    report(await api.vault.commit_change(), 'The master password is changed');
    onclose();
  }

  onDestroy(() => void attempt(() => api.vault.cancel_change()));
</script>

{#if step === 'current'}
  <PasswordPrompt
    title="Change the master password"
    description="First, enter the current one."
    onsubmit={begin}
    {onclose}
  />
{:else if step === 'new'}
  <Dialog title="Choose a new master password" {onclose}><NewPassword onsubmit={choose} /></Dialog>
{:else}
  <Dialog
    title="Check the other ways in"
    description="These will still open your vault. Someone who knew your old password could have added one, so remove any that you do not recognise."
    wide
    {onclose}
  >
    <features.factorReview />
    <Failure error={committing.error} />
    {#snippet actions()}
      <Button onclick={onclose}>Cancel</Button>
      <Button variant="primary" busy={committing.busy} onclick={() => committing.run(commit)}>
        Change password
      </Button>
    {/snippet}
  </Dialog>
{/if}
