<script lang="ts">
  import { api, attempt, Button, Card, formatDate, Query, Row, session } from '$lib';
  import { METHODS } from './methods';
  import QuickUnlockDialog from './QuickUnlockDialog.svelte';

  const status = new Query(() => (void session.revision, api.desktop.quick_unlock_status()));
  let settingUp = $state(false);
</script>

<Card
  title="Quick unlock"
  description="Unlock without the master password for a while, using this computer’s keychain."
>
  {#if status.value?.state === 'on'}
    {@const { label, description } = METHODS[status.value.method]}
    <Row title="{label}, until {formatDate(status.value.expiresAt)}" {description}>
      <Button onclick={() => (settingUp = true)}>Change…</Button>
      <Button onclick={() => attempt(() => api.desktop.disable_quick_unlock())}>Turn off</Button>
    </Row>
  {:else if status.value}
    <Row
      title="Off"
      description={status.value.state === 'ended'
        ? `It ended because ${status.value.because}.`
        : 'Every unlock asks for the master password.'}
    >
      <Button onclick={() => (settingUp = true)}>Set up…</Button>
    </Row>
  {/if}
</Card>

{#if settingUp}<QuickUnlockDialog onclose={() => (settingUp = false)} />{/if}
