<script lang="ts">
  import { api, Button, Dialog, Failure, plural, SecretField, Task, toast } from '$lib';

  let { path, onclose }: { path: string; onclose: () => void } = $props();
  let password = $state('');
  let needsPassword = $state(false);
  const task = new Task();

  async function restore() {
    await task.run(async () => {
      const count = await api.vault.restore_backup({ path, password: needsPassword ? password : null });
      toast(count === 0 ? 'Every item is already as in that backup' : `${plural(count, 'item')} restored`);
      onclose();
    });
    needsPassword ||= task.error?.code === 'copy_needs_password';
  }
</script>

<Dialog
  title="Restore this backup’s items?"
  description="Items changed or deleted since go back to how they were, and their present versions stay in their history. Newer items, your master password and your recovery settings are not touched."
  onsubmit={restore}
  {onclose}
>
  <Failure error={task.error} />
  {#if needsPassword}<SecretField label="That copy’s master password" autofocus bind:value={password} />{/if}
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy}>Restore items</Button>
  {/snippet}
</Dialog>
