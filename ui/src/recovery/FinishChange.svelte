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
  import { onMount } from 'svelte';
  import type { Issued } from '$generated/recovery';
  import { api, Button, Failure, session, Spinner, Task } from '$lib';
  import CodesPaper from './papers/CodesPaper.svelte';
  import KeyPaper from './papers/KeyPaper.svelte';
  import SharesPaper from './papers/SharesPaper.svelte';
  import Consequences from './Consequences.svelte';
  import WhatChanged from './change/WhatChanged.svelte';

  interface Props {
    ondone: () => unknown;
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
  let issued = $state.raw<Issued>();
  let changed = $state.raw<string[]>([]);
  const task = new Task();
  const papers = $derived<Phase[]>([
    ...(issued?.recoveryKey ? (['key'] as const) : []),
    ...(issued?.shares.length ? (['shares'] as const) : []),
    ...(issued?.codes.length ? (['codes'] as const) : []),
  ]);
  const previous = $derived(papers[papers.indexOf(phase) - 1]);
  const navigation = $derived({
    ondone: () => task.run(advance),
    onback: () => (previous ? (phase = previous) : oncancel()),
    backLabel: previous ? 'Back' : backLabel,
    busy: task.busy,
  });

  async function begin() {
    phase = 'preparing';
    if (!reviewed && (await api.recovery.consequences()).length > 0) phase = 'consequences';
    else await advance();
  }

  async function advance() {
    issued ??= await api.recovery.new_secrets();
    const next = papers[papers.indexOf(phase) + 1];
    if (next) return void (phase = next);
    changed = await api.recovery.commit();
    await session.refresh();
    [phase, issued] = ['done', undefined];
  }

  onMount(() => void task.run(begin));
</script>

<div class="stack">
  {#if phase === 'done'}
    <WhatChanged {changed}>
      <div class="actions"><Button variant="primary" onclick={() => ondone()}>{doneLabel}</Button></div>
    </WhatChanged>
  {:else if phase === 'key' && issued?.recoveryKey}
    <KeyPaper recoveryKey={issued.recoveryKey} {...navigation} />
  {:else if phase === 'shares' && issued}
    <SharesPaper shares={issued.shares} {...navigation} />
  {:else if phase === 'codes' && issued}
    <CodesPaper codes={issued.codes} {...navigation} />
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
  <Failure error={task.error} />
</div>
