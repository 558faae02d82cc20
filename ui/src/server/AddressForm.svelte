<!-- @component Confirms the address that the server writes to. A change must be staged. -->
<script lang="ts">
  import { api, Button, Dialog, Field, Task } from '$lib';
  import CodeField from '../guardian/mail/CodeField.svelte';

  let { ondone, onclose }: { ondone: () => unknown; onclose: () => void } = $props();
  let address = $state('');
  let code = $state('');
  let phase = $state<'address' | 'code' | 'confirmed'>('address');
  const task = new Task();

  async function submit() {
    if (phase === 'address') {
      await api.sync.send_confirmation({ address });
      [phase, code] = ['code', ''];
      return;
    }
    // The code works once, so a retry after a later failure must not send it again.
    if (phase === 'code') await api.sync.confirm_address({ code });
    phase = 'confirmed';
    await ondone();
  }
</script>

<Dialog
  title={phase === 'address' ? 'Where should the server write to?' : 'Confirm your address'}
  description={phase === 'address'
    ? 'Choose a mailbox that you can open without this vault. The server keeps the address readable.'
    : `A test message is on its way to ${address.trim()}. Enter the code in it.`}
  {onclose}
  onsubmit={() => task.run(submit)}
>
  {#if phase === 'address'}
    <Field
      label="Your email address"
      inputmode="email"
      error={task.error?.message}
      bind:value={address}
      data-autofocus
    />
  {:else}
    <CodeField
      bind:value={code}
      hint="It works for 10 minutes. Look in the spam folder too."
      error={task.error?.message}
    />
  {/if}
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button
      type="submit"
      variant="primary"
      busy={task.busy}
      disabled={phase === 'address' ? !address : !code}
    >
      {phase === 'address' ? 'Send a test message' : 'Confirm'}
    </Button>
  {/snippet}
</Dialog>
