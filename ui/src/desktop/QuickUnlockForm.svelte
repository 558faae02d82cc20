<!-- @component Quick unlock on the main window's unlock screen. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { api, Banner, Button, Failure, Query, SecretField, session, Task } from '$lib';
  import { METHODS } from './methods';

  const status = new Query(() => (void session.revision, api.desktop.quick_unlock_status()));
  const task = new Task();
  let pin = $state('');
  const method = $derived(status.value?.state === 'on' ? status.value.method : undefined);

  async function unlock(event: SubmitEvent) {
    event.preventDefault();
    const chosen = method;
    if (!chosen || (chosen === 'pin' && !pin)) return;
    if (await task.run(() => api.desktop.unlock_quickly({ method: chosen, pin }))) return;
    pin = '';
    status.reload();
  }

  onDestroy(() => {
    if (task.busy) void api.desktop.cancel_passkey();
  });
</script>

{#if method}
  <form class="stack" onsubmit={unlock}>
    <p class="or small muted">or</p>
    {#if method === 'pin'}
      <SecretField label="PIN" autofocus error={task.error?.message} bind:value={pin} />
    {:else if task.busy && method === 'passkey'}
      <Banner>
        Continue in your browser.
        {#snippet actions()}
          <Button size="small" onclick={() => api.desktop.cancel_passkey()}>Cancel</Button>
        {/snippet}
      </Banner>
    {:else}
      <Failure error={task.error} />
    {/if}
    <Button type="submit" size="large" wide busy={task.busy}>{METHODS[method].action}</Button>
  </form>
{:else if status.value?.state === 'ended'}
  <Banner>Quick unlock has ended because {status.value.because}.</Banner>
{/if}

<style>
  .or {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }

  .or::before,
  .or::after {
    flex: 1;
    border-top: 1px solid var(--border);
    content: '';
  }
</style>
