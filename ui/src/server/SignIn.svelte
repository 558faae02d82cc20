<script lang="ts">
  import type { SaveSummary } from '$generated/sync';
  import { api, Banner, Button, Failure, Field, formatTime, Screen, SecretField, Task } from '$lib';
  import ServerFields from './ServerFields.svelte';

  let { onclose }: { onclose: () => void } = $props();
  let form = $state({ address: '', fingerprint: '', username: '', password: '' });
  let save = $state.raw<SaveSummary>();
  const task = new Task();

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void task.run(async () => {
      save = await api.sync.sign_in(form);
      form.password = '';
    });
  }
</script>

{#if save}
  <Screen title="Your vault is on this computer">
    <Banner title="Last saved on {save.savedBy}, {formatTime(save.savedAt)}">
      If you have changed it since, the server’s copy is out of date. Sync from that computer.
    </Banner>
    <Button variant="primary" size="large" wide onclick={onclose}>Open my vault</Button>
  </Screen>
{:else}
  <Screen wide title="Sign in" description="Your master password stays on this computer.">
    <form class="stack" onsubmit={submit}>
      <ServerFields
        bind:address={form.address}
        bind:fingerprint={form.fingerprint}
        source="It is on your recovery kit."
      />
      <Field label="User name" bind:value={form.username} />
      <SecretField label="Master password" bind:value={form.password} />
      <Failure error={task.error} />
      <div class="actions">
        <Button onclick={onclose}>Cancel</Button>
        <Button
          type="submit"
          variant="primary"
          busy={task.busy}
          disabled={!form.address || !form.username || !form.password}
        >
          Sign in
        </Button>
      </div>
    </form>
  </Screen>
{/if}
