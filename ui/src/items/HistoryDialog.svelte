<script lang="ts">
  import History from '@lucide/svelte/icons/history';
  import {
    api,
    Button,
    ConfirmDialog,
    Dialog,
    Empty,
    Failure,
    formatTime,
    Query,
    Select,
    Task,
    toast,
  } from '$lib';
  import ItemFields from './ItemFields.svelte';

  let { id, onclose }: { id: string; onclose: () => void } = $props();
  const history = new Query(() => api.vault.history({ id }));
  const options = $derived(
    (history.value ?? []).map(({ id, at, differences }) => ({
      value: id,
      label:
        formatTime(at) + (differences.length > 0 ? `, before a change of: ${differences.join(', ')}` : ''),
    })),
  );
  let revision = $derived(options[0]?.value ?? '');
  let erasing = $state(false);
  const earlier = new Query(async () =>
    revision ? { revision, item: await api.vault.item({ id, revision }) } : undefined,
  );
  const restoring = new Task();

  async function restore() {
    await api.vault.restore_revision({ id, revision });
    toast('Restored. The version it replaced is in the history.');
    onclose();
  }
</script>

{#if erasing}
  <ConfirmDialog
    title="Erase this item’s history?"
    description="Its earlier passwords and removed attachments go for good. Backups keep them until they age out."
    action="Erase history"
    onconfirm={() => api.vault.forget_history({ id })}
    {onclose}
  />
{:else}
  <Dialog title="History" wide {onclose}>
    {#if history.value?.length === 0}
      <Empty
        icon={History}
        title="No earlier versions"
        description="Each time you change this item, the version before is kept here."
      />
    {:else if revision}
      <Select label="Version" {options} bind:value={revision} />
    {/if}
    {#if earlier.value}
      <h3>{earlier.value.item.title}</h3>
      {#key earlier.value}<ItemFields {...earlier.value} revealAll={false} />{/key}
    {/if}
    <Failure error={restoring.error ?? history.error ?? earlier.error} />
    {#snippet actions()}
      {#if revision}
        <Button variant="danger" onclick={() => (erasing = true)}>Erase history</Button>
        <Button variant="primary" busy={restoring.busy} onclick={() => restoring.run(restore)}>
          Restore this version
        </Button>
      {/if}
    {/snippet}
  </Dialog>
{/if}
