<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round';
  import { Button, Card, SecretField } from '$lib';
  import type { ImportFlow } from './flow.svelte';

  let { flow }: { flow: ImportFlow } = $props();
  let password = $state('');

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void flow.unlock(password);
  }
</script>

<form class="stack" onsubmit={submit}>
  <Card title="{flow.fileName} is protected" padded>
    <SecretField
      label="The file’s password"
      hint="The one it was saved with, not your Sparekey master password."
      error={flow.reading.error?.message}
      autofocus
      bind:value={password}
    />
    {#if flow.needs === 'passwordOrKeyFile'}
      <div class="cluster">
        <Button icon={KeyRound} onclick={() => flow.chooseKeyFile()}>Choose a key file…</Button>
        <span class="muted truncate">{flow.keyFileName ?? 'Only if the database uses one.'}</span>
      </div>
    {/if}
  </Card>
  <div class="actions">
    <Button onclick={() => flow.startOver()}>Cancel</Button>
    <Button type="submit" variant="primary" busy={flow.reading.busy}>Open</Button>
  </div>
</form>
