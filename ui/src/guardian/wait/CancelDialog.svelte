<!-- @component Asks before a recovery is cancelled, since that disables what started it. -->
<script lang="ts">
  import { api, Button, Card, Dialog, Failure, Row, Task, toast } from '$lib';
  import WithdrawDialog from './WithdrawDialog.svelte';

  interface Props {
    vaultName: string;
    /** The vault's id, unless it is the unlocked one. */
    lockedVault?: string;
    onclose: () => void;
  }

  let { vaultName, lockedVault, onclose }: Props = $props();
  let proving = $state(false);
  const cancelling = new Task();
  const withdrawing = new Task();

  async function cancel() {
    await (lockedVault
      ? api.guardian.cancel_wait({ vault: lockedVault })
      : api.guardian.cancel_wait_as_owner());
    toast('The recovery was cancelled');
    onclose();
  }

  async function withdraw() {
    proving = Boolean(lockedVault);
    if (proving) return;
    await api.guardian.withdraw_wait_as_owner();
    toast('The recovery was withdrawn');
    onclose();
  }
</script>

{#if proving && lockedVault}
  <WithdrawDialog vault={lockedVault} {onclose} />
{:else}
  <Dialog
    wide
    title="Cancel the recovery of “{vaultName}”?"
    description="Choose by who started it. Your master password keeps working either way."
    {onclose}
  >
    <Card>
      <Row
        title="I started it"
        description="Withdrawing ends it and disables nothing.{lockedVault
          ? ' It takes the same recovery key or shares.'
          : ''}"
      >
        <Button busy={withdrawing.busy} onclick={() => withdrawing.run(withdraw)}>Withdraw</Button>
      </Row>
      <Row
        title="Someone else did, or I am not sure"
        description="Cancelling disables the key or shares that started it for 30 days, even for you. Each unlock starts the 30 days again, until you replace them."
      >
        <Button variant="danger" busy={cancelling.busy} onclick={() => cancelling.run(cancel)}>
          Cancel and disable
        </Button>
      </Row>
    </Card>
    <Failure error={cancelling.error ?? withdrawing.error} />
    {#snippet actions()}
      <Button onclick={onclose}>Keep waiting</Button>
    {/snippet}
  </Dialog>
{/if}
