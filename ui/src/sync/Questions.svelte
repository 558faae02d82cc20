<!-- @component What sync cannot decide without the user. -->
<script lang="ts">
  import type { SyncQuestion } from '$generated/sync';
  import { api, Banner, Button, PasswordPrompt } from '$lib';
  import { recoverHeldCopy } from '../recovery/wizard/copy';
  import ForkDialog from './ForkDialog.svelte';
  import { watchSync } from './overview';
  import ReviewDialog from './ReviewDialog.svelte';

  const WORDING: Record<SyncQuestion['kind'], { title: string; text: string; action: string }> = {
    password: {
      title: 'The vault’s keys were changed on another device',
      text: 'Your edits are safe here, and sync once you enter the current master password or your newest kit.',
      action: 'Enter password',
    },
    fork: {
      title: 'Security settings were changed on two devices',
      text: 'Both versions are kept until you choose which password and recovery kit stay.',
      action: 'Choose',
    },
    review: {
      title: 'Some edits were made with a replaced key',
      text: 'They are kept aside until you have looked at them.',
      action: 'Review',
    },
  };

  const sync = watchSync();
  const question = $derived(sync.value?.question);
  /** Held apart, because answering ends the question before its dialog is done. */
  let answering = $state.raw<SyncQuestion>();
  const onclose = () => (answering = undefined);

  async function open(source: string, password: string) {
    await api.sync.open_held_copy({ source, password });
    onclose();
  }
</script>

{#if question}
  {@const { title, text, action } = WORDING[question.kind]}
  <Banner tone="warning" {title}>
    {text}
    {#snippet actions()}
      <Button size="small" onclick={() => (answering = question)}>{action}</Button>
      {#if question.kind === 'password'}
        <Button size="small" onclick={recoverHeldCopy}>Use my recovery kit</Button>
      {/if}
    {/snippet}
  </Banner>
{/if}

{#if answering?.kind === 'password'}
  {@const { source } = answering}
  <PasswordPrompt
    title="Enter the current master password"
    description="Use the one that unlocks this vault on your other device. It is needed to open {source}."
    onsubmit={(password) => open(source, password)}
    {onclose}
  />
{:else if answering?.kind === 'fork'}
  <ForkDialog source={answering.source} theirs={answering.theirs} {onclose} />
{:else if answering?.kind === 'review'}
  <ReviewDialog name={answering.name} save={answering.save} differences={answering.differences} {onclose} />
{/if}
