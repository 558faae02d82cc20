<script lang="ts">
  import Undo from '@lucide/svelte/icons/undo-2';
  import type { ImportOutcome } from '$generated/transfer';
  import { api, Banner, Button, ConfirmDialog, Failure, nav, plural, Query, Task, toast } from '$lib';
  import Notices from './Notices.svelte';

  let { outcome, ondone }: { outcome: ImportOutcome; ondone: () => unknown } = $props();
  let confirmsDeletion = $state(false);
  let isDeleted = $state(false);
  const exposed = new Query(() => api.transfer.exposed_file());
  const undoing = new Task();

  function undo() {
    void undoing.run(async () => {
      const { removed, kept } = await api.transfer.undo_import();
      const edited = kept > 0 ? ` ${plural(kept, 'item')} that you changed since stayed.` : '';
      toast(`Import undone: ${plural(removed, 'item')} removed.${edited}`);
      await ondone();
    });
  }

  async function deleteFile() {
    await api.transfer.delete_exposed_file();
    isDeleted = true;
    toast('The export file was deleted.');
  }
</script>

<Banner tone="success" title="Imported {plural(outcome.imported, 'item')}">
  {#if outcome.duplicates > 0}Skipped {plural(outcome.duplicates, 'duplicate')}.{/if}
  {#if !isDeleted}You can undo this until you lock or import again.{/if}
  {#snippet actions()}
    {#if !isDeleted}<Button size="small" icon={Undo} busy={undoing.busy} onclick={undo}>
        Undo import
      </Button>{/if}
  {/snippet}
</Banner>
<Failure error={undoing.error} />

{#if exposed.value && !isDeleted}
  <Banner tone="warning" title="Now delete the export file">
    <span class="path">{exposed.value}</span> is not encrypted, so anyone who finds it can read your
    passwords. Check your items first, and remember copies in the bin, in mail or in cloud storage.
    {#snippet actions()}
      <Button size="small" onclick={() => (confirmsDeletion = true)}>Delete the file…</Button>
    {/snippet}
  </Banner>
{/if}

<Notices title="Worth knowing" notices={outcome.warnings} />

<div class="actions">
  <Button onclick={() => ondone()}>Import another file</Button>
  <Button onclick={() => nav.openPage('health')}>Check their health</Button>
  <Button variant="primary" onclick={() => nav.openItems()}>Show items</Button>
</div>

{#if confirmsDeletion}
  <ConfirmDialog
    title="Delete the export file?"
    description="It does not go to the bin, and afterwards the import can no longer be undone."
    action="Delete"
    onconfirm={deleteFile}
    onclose={() => (confirmsDeletion = false)}
  />
{/if}

<style>
  .path {
    font-weight: 500;
    overflow-wrap: anywhere;
  }
</style>
