<!--
@component Takes the staged change to its end: its consequences, each new secret, the save, and what changed.
Nothing old stops working before every new secret has been confirmed.
-->
<script lang="ts" module>
  export type Phase = 'preparing' | 'consequences' | 'key' | 'shares' | 'codes' | 'done';

  export const PHASE_TITLES: Partial<Record<Phase, string>> = {
    key: 'Save your new recovery kit',
    shares: 'Give each trustee their sheet',
    codes: 'Save your one-time codes',
    done: 'Here is what changed',
  };
</script>

<script lang="ts">
  import { onDestroy, onMount } from 'svelte';
  import type { Done, NewPapers } from '$generated/recovery';
  import { api, Banner, Button, Failure, session, Spinner, Task } from '$lib';
  import CodesPaper from './papers/CodesPaper.svelte';
  import KeyPaper from './papers/KeyPaper.svelte';
  import LeavePapers from './papers/LeavePapers.svelte';
  import SharesPaper from './papers/SharesPaper.svelte';
  import { papers as everyPaper } from './papers/standing.svelte';
  import Standing from './papers/Standing.svelte';
  import Consequences from './Consequences.svelte';
  import WhatChanged from './change/WhatChanged.svelte';

  interface Props {
    /** The change is saved, though its papers may have been left unconfirmed. */
    ondone: () => unknown;
    /** Nothing was saved. */
    oncancel: () => unknown;
    /** The user has already been shown the consequences. */
    reviewed?: boolean;
    backLabel?: string;
    doneLabel?: string;
    phase?: Phase;
  }

  let {
    ondone,
    oncancel,
    reviewed,
    backLabel = 'Cancel',
    doneLabel = 'Done',
    phase = $bindable('preparing'),
  }: Props = $props();
  let issued = $state.raw<NewPapers>();
  let done = $state.raw<Done>();
  let leaving = $state(false);
  const task = new Task();
  const papers = $derived<Phase[]>([
    ...(issued?.recoveryKey ? (['key'] as const) : []),
    ...(issued?.shares.length ? (['shares'] as const) : []),
    ...(issued?.codes.length ? (['codes'] as const) : []),
  ]);
  const isExplained = $derived(
    task.error?.code === 'profile_too_large' ||
      (task.error?.code === 'no_working_route' && !papers.includes(phase)),
  );
  const previous = $derived(papers[papers.indexOf(phase) - 1]);
  const navigation = $derived({
    ondone: () => task.run(advance),
    onback: () => (previous ? (phase = previous) : leave()),
    backLabel: previous ? 'Back' : issued?.isSaved ? 'Finish later' : backLabel,
    busy: task.busy,
  });

  /** Asks first, if papers are on show. A step under way may be saving them, so it is not left. */
  export function leave() {
    if (task.busy) return;
    if (done || task.error?.code === 'papers_overtaken') ondone();
    else if (papers.length > 0) leaving = true;
    else oncancel();
  }

  async function begin() {
    phase = 'preparing';
    if (!reviewed && (await api.recovery.consequences()).length > 0) phase = 'consequences';
    else await advance();
  }

  async function advance() {
    everyPaper.onShow = everyPaper.asked = true;
    issued ??= await api.recovery.new_secrets();
    const next = papers[papers.indexOf(phase) + 1];
    if (next) return void (phase = next);
    done = await api.vault.commit_change();
    await session.refresh();
    [phase, issued] = ['done', undefined];
  }

  async function useSmallerProfile() {
    await api.recovery.use_profile_that_fits();
    await advance();
  }

  async function useSpareRoute() {
    await api.recovery.apply_fix({ fix: 'spareRoute' });
    await advance();
  }

  onMount(() => void task.run(begin));
  onDestroy(() => (everyPaper.onShow = false));
</script>

<div class="stack">
  {#if issued && papers.includes(phase) && task.error?.code !== 'papers_overtaken'}<Standing
      shown={issued}
    />{/if}
  {#if phase === 'done' && done}
    <WhatChanged {done}>
      <div class="actions"><Button variant="primary" onclick={() => ondone()}>{doneLabel}</Button></div>
    </WhatChanged>
  {:else if phase === 'key' && issued?.recoveryKey}
    <KeyPaper recoveryKey={issued.recoveryKey} {...navigation} />
  {:else if phase === 'shares' && issued}
    <SharesPaper shares={issued.shares} {...navigation} />
  {:else if phase === 'codes' && issued}
    <CodesPaper codes={issued.codes} {...navigation} />
  {:else if task.error?.code === 'profile_too_large'}
    <Banner tone="warning" title="This computer is short of memory">{task.error.message}</Banner>
    <div class="actions">
      <Button onclick={() => oncancel()}>{backLabel}</Button>
      <Button variant="primary" onclick={() => task.run(useSmallerProfile)}>Use a profile that fits</Button>
    </div>
  {:else if task.error?.code === 'no_working_route'}
    <Banner tone="warning">{task.error.message}</Banner>
    <div class="actions">
      <Button onclick={() => oncancel()}>{backLabel}</Button>
      <Button onclick={() => task.run(useSpareRoute)}>Add the spare route</Button>
      <Button variant="primary" onclick={navigation.ondone}>Try again</Button>
    </div>
  {:else if phase === 'consequences' || task.error}
    {#if phase === 'consequences'}
      <p>Nothing has changed yet. This is where the change would leave you.</p>
      <Consequences onfixed={() => task.run(begin)} />
    {/if}
    <div class="actions">
      <Button onclick={() => oncancel()}>{backLabel}</Button>
      <Button variant="primary" busy={task.busy} onclick={navigation.ondone}>
        {phase === 'consequences' ? 'Continue' : 'Try again'}
      </Button>
    </div>
  {:else}
    <p class="cluster muted"><Spinner /> One moment…</p>
  {/if}
  {#if !isExplained}<Failure error={task.error} />{/if}
</div>

{#if leaving && issued}
  <LeavePapers shown={issued} onleave={issued.isSaved ? ondone : oncancel} onstay={() => (leaving = false)} />
{/if}
