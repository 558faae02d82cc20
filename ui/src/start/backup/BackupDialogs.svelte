<!-- @component Offers to restore an automatic backup that the user tried to open. -->
<script lang="ts">
  import { api, Button, Dialog, Failure, nav, session, Task, toast } from '$lib';
  import RestoreDialog from '../../settings/RestoreDialog.svelte';
  import { describe, endOffer, liveOffer } from './offer.svelte';

  const offer = liveOffer();
  const task = new Task();

  async function putInPlace() {
    await api.vault.put_backup_in_place();
    toast('The backup is in place');
  }

  function decline() {
    task.error = undefined;
    endOffer();
  }
</script>

{#if offer.value && !offer.value.vaultIsWhole}
  <Dialog
    title="Restore this automatic backup?"
    description={describe(offer.value)}
    onsubmit={() => task.run(putInPlace)}
    onclose={decline}
  >
    <p>A copy of it becomes this vault, and opens with the master password you had at that time:</p>
    <p class="mono small">{offer.value.vault}</p>
    <Failure error={task.error} />
    {#snippet actions()}
      <Button onclick={decline}>Do not restore</Button>
      <Button type="submit" variant="primary" busy={task.busy}>Restore this backup</Button>
    {/snippet}
  </Dialog>
{:else if offer.value?.vault === session.status.path && session.unlocked && !nav.journey}
  <RestoreDialog path={offer.value.backup} onclose={endOffer} />
{/if}

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
