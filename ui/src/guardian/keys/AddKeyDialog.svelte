<script lang="ts">
  import { api, Button, Dialog, Failure, Field, Task } from '$lib';
  import KeyPrompts from './KeyPrompts.svelte';

  let { ondone, onclose }: { ondone: () => Promise<void>; onclose: () => void } = $props();
  let name = $state('');
  let isStaged = false;
  const task = new Task();

  async function add() {
    if (!isStaged) await api.guardian.add_security_key({ name });
    isStaged = true;
    await ondone();
  }
</script>

<Dialog
  title="Add a security key"
  description="A USB key with a PIN, or Windows Hello. The guardian checks it, so it works only where the guardian can be reached."
  {onclose}
  onsubmit={() => task.run(add)}
>
  <Field
    label="Name"
    placeholder="Key on my keyring"
    maxlength={100}
    bind:value={name}
    disabled={task.busy}
    data-autofocus
  />
  <KeyPrompts active={task.busy} />
  <Failure error={task.error} />
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!name.trim()}>Add</Button>
  {/snippet}
</Dialog>
