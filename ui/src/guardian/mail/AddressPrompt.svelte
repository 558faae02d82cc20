<script lang="ts">
  import { Button, Dialog, Field, Task } from '$lib';

  let { onsubmit, onclose }: { onsubmit: (address: string) => Promise<unknown>; onclose: () => void } =
    $props();
  let address = $state('');
  const task = new Task();
</script>

<Dialog
  title="Your email address"
  description="While no alert needs it, the guardian keeps only a fingerprint of your address. Type it again."
  {onclose}
  onsubmit={() => task.run(() => onsubmit(address))}
>
  <Field
    label="Email address"
    inputmode="email"
    bind:value={address}
    error={task.error?.message}
    data-autofocus
  />
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!address}>Continue</Button>
  {/snippet}
</Dialog>
