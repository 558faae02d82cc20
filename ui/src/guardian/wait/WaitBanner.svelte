<script lang="ts">
  import type { WaitStatus } from '$generated/guardian';
  import { attempt, Banner, Button, formatTime, toast } from '$lib';
  import { Ticker } from '../live.svelte';
  import { timeLeft } from '../words';

  interface Props {
    vaultName: string;
    wait: WaitStatus;
    /** Absent when only the unlocked vault may cancel. */
    cancel?: () => Promise<unknown>;
    other?: { label: string; run: () => unknown };
  }

  let { vaultName, wait, cancel, other }: Props = $props();
  const ticker = new Ticker();

  async function cancelNow() {
    await cancel?.();
    toast('The recovery was cancelled');
  }
</script>

<Banner tone="danger" title="A recovery of “{vaultName}” is waiting">
  {#if ticker.now < wait.endsAt}
    It can be finished in <span role="timer" aria-live="off">{timeLeft(wait.endsAt - ticker.now)}</span>.
  {:else}
    The wait is over, and it can be finished until {formatTime(wait.finishBy)}.
  {/if}
  {cancel
    ? 'If it was not you, cancel it: that also disables the key or shares that started it.'
    : 'If it was not you, unlock the vault to cancel it.'}
  {#snippet actions()}
    {#if other}<Button size="small" onclick={() => attempt(other.run)}>{other.label}</Button>{/if}
    {#if cancel}
      <Button size="small" variant="danger" onclick={() => attempt(cancelNow)}>Cancel recovery</Button>
    {/if}
  {/snippet}
</Banner>

<style>
  span {
    font-variant-numeric: tabular-nums;
  }
</style>
