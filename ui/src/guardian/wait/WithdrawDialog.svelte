<!-- @component Withdraws a locked vault's recovery, given the key or shares that started it. -->
<script lang="ts">
  import type { Proof, Withdrawal } from '$generated/guardian';
  import { api, Banner, Button, Dialog, Field, Task, toast } from '$lib';

  let { vault, onclose }: { vault: string; onclose: () => void } = $props();
  let proof = $state<Proof>('key');
  let text = $state('');
  let accepted: string[] = [];
  let progress = $state.raw<Withdrawal>();
  let field = $state<Field>();
  const task = new Task();

  async function withdraw() {
    const typed = [...accepted, text];
    progress = await api.guardian.withdraw_wait_with({ vault, proof, typed });
    [accepted, text] = [typed, ''];
    if (progress.state !== 'done') return field?.focus();
    toast('The recovery was withdrawn');
    onclose();
  }

  async function submit() {
    if (text) await task.run(withdraw);
    // The half that came first may be the wrong one.
    if (task.error?.code === 'mismatched_halves') [accepted, progress] = [[], undefined];
  }

  function submitOnEnter(event: KeyboardEvent) {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    void submit();
  }

  function switchProof() {
    proof = proof === 'key' ? 'shares' : 'key';
    [accepted, text, progress, task.error] = [[], '', undefined, undefined];
    field?.focus();
  }
</script>

<Dialog
  title="Withdraw your recovery"
  description="Enter what you started it with, to show that it was you. Nothing is disabled, and you can start again at any time."
  onsubmit={submit}
  {onclose}
>
  {#if progress?.state === 'needsOtherHalf'}
    <Banner tone="success">That is one half. Now enter the other.</Banner>
  {:else if progress?.state === 'needsShares'}
    <Banner tone="success">
      That is {progress.shares.numbers.length} of {progress.shares.threshold} shares. Now enter the next.
    </Banner>
  {/if}
  <Field
    label={proof === 'key' ? 'Recovery key' : 'Share'}
    mono
    autofocus
    rows={2}
    data-autofocus
    hint="Capitals, spaces and dashes do not matter."
    error={task.error?.message}
    oninput={() => (task.error = undefined)}
    onkeydown={submitOnEnter}
    bind:value={text}
    bind:this={field}
  />
  <div>
    <Button variant="link" disabled={task.busy} onclick={switchProof}>
      {proof === 'key' ? 'I used my trustees’ shares' : 'I used my recovery key'}
    </Button>
  </div>
  {#snippet actions()}
    <Button onclick={onclose}>Keep waiting</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!text}>
      {proof === 'key' ? 'Withdraw' : 'Add share'}
    </Button>
  {/snippet}
</Dialog>
