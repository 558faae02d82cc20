<script lang="ts">
  import type { WaitStatus } from '$generated/guardian';
  import { attempt, Banner, Button, formatTime } from '$lib';
  import { Ticker } from '../live.svelte';
  import { timeLeft } from '../words';
  import CancelDialog from './CancelDialog.svelte';
  import WithdrawDialog from './WithdrawDialog.svelte';

  interface Props {
    vaultName: string;
    wait: WaitStatus;
    /** The vault's id, unless it is the unlocked one. */
    lockedVault?: string;
    other?: { label: string; run: () => unknown };
  }

  let { vaultName, wait, lockedVault, other }: Props = $props();
  let asking = $state(false);
  const ticker = new Ticker();
  const canCancel = $derived(!lockedVault || !wait.protected);
  const onclose = () => (asking = false);
</script>

<Banner tone="danger" title="A recovery of “{vaultName}” is waiting">
  {#if ticker.now < wait.endsAt}
    It can be finished in <span role="timer" aria-live="off">{timeLeft(wait.endsAt - ticker.now)}</span>.
  {:else}
    The wait is over, and it can be finished until {formatTime(wait.finishBy)}.
  {/if}
  {canCancel ? 'If it was not you, cancel it.' : 'If it was not you, unlock the vault to cancel it.'}
  {#snippet actions()}
    {#if other}<Button size="small" onclick={() => attempt(other.run)}>{other.label}</Button>{/if}
    {#if canCancel}
      <Button size="small" variant="danger" onclick={() => (asking = true)}>Cancel recovery</Button>
    {:else}
      <Button size="small" onclick={() => (asking = true)}>It was me: withdraw</Button>
    {/if}
  {/snippet}
</Banner>

{#if asking && canCancel}
  <CancelDialog {vaultName} {lockedVault} {onclose} />
{:else if asking && lockedVault}
  <WithdrawDialog vault={lockedVault} {onclose} />
{/if}

<style>
  span {
    font-variant-numeric: tabular-nums;
  }
</style>
