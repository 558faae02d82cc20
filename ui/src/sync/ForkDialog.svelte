<script lang="ts">
  import { onDestroy } from 'svelte';
  import type { SaveSummary } from '$generated/sync';
  import { api, attempt, Button, Choice, Dialog, formatTime, PasswordPrompt } from '$lib';
  import FactorReview from '../recovery/change/FactorReview.svelte';
  import FinishDialog from '../recovery/FinishDialog.svelte';

  let { source, theirs, onclose }: { source: string; theirs: SaveSummary; onclose: () => void } = $props();
  let theirsStays = $state(false);
  let step = $state<'choosing' | 'reviewing' | 'finishing'>('choosing');

  async function begin(password: string) {
    await api.sync.begin_joining_fork({ source, password, theirsStays });
    step = 'reviewing';
  }

  onDestroy(() => void attempt(() => api.vault.cancel_change()));
</script>

{#if step === 'choosing'}
  <PasswordPrompt
    title="Which password and kit stay?"
    description="The items of both are kept, and whatever either side removed stays removed. Choose, then enter the master password that stays."
    autofocus={false}
    onsubmit={begin}
    {onclose}
  >
    <Choice
      label="Keep"
      hideLabel
      bind:value={theirsStays}
      options={[
        { value: false, label: 'This computer’s' },
        {
          value: true,
          label: 'The other device’s',
          description: `Saved on ${theirs.savedBy}, ${formatTime(theirs.savedAt)}`,
        },
      ]}
    />
  </PasswordPrompt>
{:else if step === 'reviewing'}
  <Dialog wide title="Check the ways back in" {onclose}>
    <FactorReview />
    {#snippet actions()}
      <Button onclick={onclose}>Cancel</Button>
      <Button variant="primary" onclick={() => (step = 'finishing')}>Join the two versions</Button>
    {/snippet}
  </Dialog>
{:else}
  <FinishDialog title="Joining the two versions" {onclose} />
{/if}
