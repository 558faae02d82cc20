<!-- @component Why sync has stopped, with the way on. -->
<script lang="ts">
  import { api, attempt, Banner, Button, PasswordPrompt } from '$lib';
  import NewAddress from './NewAddress.svelte';

  let { problem }: { problem: { code: string; message: string } | null } = $props();
  let dialog = $state<'connect' | 'address'>();
  const close = () => (dialog = undefined);
</script>

{#if problem}
  <Banner tone="warning" title="Sync with the server is waiting">
    {problem.message}
    {#snippet actions()}
      {#if ['not_connected', 'device_refused'].includes(problem.code)}
        <Button size="small" onclick={() => (dialog = 'connect')}>Connect this computer</Button>
      {:else if problem.code === 'rolled_back'}
        <Button size="small" onclick={() => attempt(() => api.sync.accept_older_copy())}>
          Accept its copy
        </Button>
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
