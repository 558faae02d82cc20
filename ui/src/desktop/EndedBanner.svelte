<script lang="ts">
  import { api, attempt, Banner, Button, Query, session } from '$lib';
  import QuickUnlockDialog from './QuickUnlockDialog.svelte';

  const status = new Query(() => (void session.revision, api.desktop.quick_unlock_status()));
  let settingUp = $state(false);
</script>

{#if status.value?.state === 'ended'}
  <Banner>
    Quick unlock has ended because {status.value.because}.
    {#snippet actions()}
      <Button size="small" onclick={() => (settingUp = true)}>Set it up again</Button>
      <Button size="small" variant="ghost" onclick={() => attempt(() => api.desktop.disable_quick_unlock())}>
        Leave it off
      </Button>
    {/snippet}
  </Banner>
{/if}

{#if settingUp}
  <QuickUnlockDialog
    initial={status.value?.state === 'ended' ? status.value.method : undefined}
    onclose={() => (settingUp = false)}
  />
{/if}
