<!-- @component The recovery of one file, from "what do you still have?" to what changed. -->
<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import { onMount } from 'svelte';
  import type { FactorKind, Progress } from '$generated/recovery';
  import { api, Button, Failure, NewPassword, Screen, Task } from '$lib';
  import { FACTORS } from '../factors';
  import FinishChange, { PHASE_TITLES, type Phase } from '../FinishChange.svelte';
  import { isCopy } from './copy';
  import DeadEnd from './DeadEnd.svelte';
  import FactorStep from './FactorStep.svelte';
  import Inventory from './Inventory.svelte';
  import ReviewStep from './ReviewStep.svelte';

  let { path, onclose }: { path: string; onclose: () => unknown } = $props();
  let stage = $state<'inventory' | 'deadEnd' | 'route' | 'review' | 'finish'>('inventory');
  let progress = $state.raw<Progress>();
  let have = $state<FactorKind[]>([]);
  let route = $state.raw<FactorKind[]>([]);
  let phase = $state<Phase>('preparing');
  let opened = false;
  const starting = new Task();
  const needed = $derived(route.find((kind) => !progress?.held.includes(kind)));
  const steps = $derived([...route.map((kind) => FACTORS[kind].name), 'New password', 'Review', 'Finish']);

  async function begin() {
    progress = await api.recovery.begin_recovery({ path });
    if (have.length === 0) have = progress.held;
    opened = false;
  }

  // What was accepted is kept, unless the app has locked itself and forgotten it.
  function chooseAgain() {
    stage = 'inventory';
    void starting.run(() => api.recovery.progress().catch(begin));
  }

  onMount(() => void starting.run(begin));

  function choose(chosen?: FactorKind[]) {
    route = chosen ?? [];
    stage = chosen ? 'route' : 'deadEnd';
  }

  async function setPassword(password: string) {
    // Only once, or going back would replace a kit that is already printed.
    if (!opened) await api.recovery.finish_recovery({ fromCopy: isCopy(path) });
    opened = true;
    await api.vault.stage_password({ password });
    stage = 'review';
  }
</script>

{#if starting.error}
  <Screen title="This file cannot be recovered">
    <Failure error={starting.error} />
    <div class="actions"><Button onclick={() => onclose()}>Close</Button></div>
  </Screen>
{:else if !progress}
  <Screen title="Reading your vault…"><span></span></Screen>
{:else if stage === 'inventory'}
  <Screen
    wide
    title="What do you still have?"
    description="Your passwords are safe. Tick everything you can get hold of, and Sparekey picks the quickest way back in."
  >
    <Inventory {progress} bind:have onchoose={choose} oncancel={onclose} />
  </Screen>
{:else if stage === 'deadEnd'}
  <Screen
    wide
    title="That is not enough to open this vault"
    description="Nobody can open it for you, and anyone who offers to is lying. Keep the file: it will open whenever you find what is missing."
  >
    <DeadEnd routes={progress.routes} {have} onback={chooseAgain} {onclose} />
  </Screen>
{:else if stage === 'route' && needed}
  <Screen wide {steps} current={route.indexOf(needed)} title={FACTORS[needed].task}>
    <FactorStep kind={needed} {route} {progress} onprogress={(latest) => (progress = latest)} />
    <div>
      <Button variant="link" icon={ArrowLeft} onclick={chooseAgain}>Try another way</Button>
    </div>
  </Screen>
{:else if stage === 'route'}
  <Screen
    wide
    {steps}
    current={route.length}
    title="Choose a new master password"
    description="That worked. Nothing changes until the last step, so it is safe to stop."
  >
    <NewPassword onsubmit={setPassword} onback={chooseAgain} />
  </Screen>
{:else if stage === 'review'}
  <Screen
    wide
    {steps}
    current={route.length + 1}
    title="Check the ways into your vault"
    description="These will open it from now on. Remove any that you have lost or do not recognise."
  >
    <ReviewStep ondone={() => (stage = 'finish')} onback={() => (stage = 'route')} />
  </Screen>
{:else}
  <Screen
    wide
    {steps}
    current={route.length + (phase === 'done' ? 3 : 2)}
    title={phase === 'done' ? 'You are back in' : (PHASE_TITLES[phase] ?? 'Finishing')}
  >
    <FinishChange
      reviewed
      backLabel="Back"
      doneLabel="Open my vault"
      bind:phase
      ondone={onclose}
      oncancel={() => (stage = 'review')}
    />
  </Screen>
{/if}
