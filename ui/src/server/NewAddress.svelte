<script lang="ts">
  import { api, Button, Dialog, Field, Task } from '$lib';

  let { onclose }: { onclose: () => void } = $props();
  let address = $state('');
  const task = new Task();
</script>

<Dialog
  title="The server has moved"
  description="Sparekey checks that it is the same server. Write the new address on your recovery kit too."
  {onclose}
  onsubmit={() => task.run(() => api.sync.change_address({ address }).then(onclose))}
>
  <Field
    label="Server address"
    inputmode="url"
    error={task.error?.message}
    bind:value={address}
    data-autofocus
  />
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!address}>Use this address</Button>
  {/snippet}
</Dialog>
