<!-- @component Why sync has stopped, with the way on. -->
<script lang="ts">
  import { api, attempt, Banner, Button, PasswordPrompt } from '$lib';
  import NewAddress from './NewAddress.svelte';

  let { problem, lags }: { problem: { code: string; message: string } | null; lags: boolean } = $props();
  let dialog = $state<'connect' | 'address'>();
  const close = () => (dialog = undefined);
</script>

{#if problem?.code === 'rolled_back'}
  <Banner tone="warning" title="The server went back to an older copy">
    It was probably restored from a backup. Nothing is lost, and Sparekey {lags
      ? 'is putting it right'
      : 'has put it right'}. Check that you know every device below, then accept to dismiss this.
    {#snippet actions()}
      <Button size="small" onclick={() => attempt(() => api.sync.accept_older_copy())}>Accept</Button>
    {/snippet}
  </Banner>
{:else if problem}
  <Banner tone="warning" title="Sync with the server is waiting">
    {problem.message}
    {#snippet actions()}
      {#if ['not_connected', 'device_refused'].includes(problem.code)}
        <Button size="small" onclick={() => (dialog = 'connect')}>Connect this computer</Button>
      {/if}
      {#if ['server_unreachable', 'server_not_verified', 'bad_answer', 'not_connected'].includes(problem.code)}
        <Button size="small" onclick={() => (dialog = 'address')}>Change address</Button>
      {/if}
    {/snippet}
  </Banner>
{/if}

{#if dialog === 'connect'}
  <PasswordPrompt
    title="Connect this computer"
    description="Enter the master password that your other computers use."
    action="Connect"
    onsubmit={(password) => api.sync.connect({ password }).then(close)}
    onclose={close}
  />
{:else if dialog}
  <NewAddress onclose={close} />
{/if}
