<script lang="ts">
  import { onDestroy } from 'svelte';
  import type { FactorKind, UnconfirmedPaper } from '$generated/recovery';
  import { api, attempt, Choice, formatTime, PasswordPrompt } from '$lib';
  import FinishDialog from '../FinishDialog.svelte';

  const NOUNS: Partial<Record<FactorKind, { label: string; noun: string }>> = {
    recoveryKey: { label: 'Recovery kit', noun: 'kit' },
    trustees: { label: 'Trustees’ sheets', noun: 'sheets' },
    oneTimeCode: { label: 'One-time codes', noun: 'codes' },
  };

  let { unconfirmed, onclose }: { unconfirmed: UnconfirmedPaper[]; onclose: () => unknown } = $props();
  const keep = $state<Partial<Record<FactorKind, 'new' | 'old'>>>({});
  let staged = $state(false);

  function optionsOf({ kind, madeAt, oldMadeAt }: UnconfirmedPaper) {
    const noun = NOUNS[kind]?.noun;
    const other =
      oldMadeAt === null
        ? { label: `Discard the new ${noun}`, description: 'You can make others under Recovery.' }
        : { label: `Keep the old ${noun}`, description: `Made ${formatTime(oldMadeAt)}` };
    return [
      { value: 'new' as const, label: `Keep the new ${noun}`, description: `Made ${formatTime(madeAt)}` },
      { value: 'old' as const, ...other },
    ];
  }

  async function stage(password: string) {
    await api.vault.begin_change({ password });
    for (const { kind } of unconfirmed)
      await api.recovery.settle_papers({ kind, keepNew: keep[kind] === 'new' });
    staged = true;
  }

  onDestroy(() => void attempt(() => api.vault.cancel_change()));
</script>

{#if staged}
  <FinishDialog title="Keeping your papers" {onclose} />
{:else}
  <PasswordPrompt
    title="Which papers do you keep?"
    description="New ones were made and not confirmed. Choose only what you have in hand: the others stop working."
    autofocus={false}
    incomplete={unconfirmed.some(({ kind }) => !keep[kind])}
    onsubmit={stage}
    {onclose}
  >
    {#each unconfirmed as paper (paper.kind)}
      <Choice
        label={NOUNS[paper.kind]?.label ?? ''}
        options={optionsOf(paper)}
        bind:value={keep[paper.kind]}
      />
    {/each}
  </PasswordPrompt>
{/if}
