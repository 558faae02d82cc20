<!-- @component The recovery of one file, from "what do you still have?" to what changed. -->
<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import { onMount } from 'svelte';
  import type { FactorKind, Progress } from '$generated/recovery';
  import { api, AppError, attempt, Banner, Button, Failure, NewPassword, Screen, Task } from '$lib';
  import { FACTORS, inStepOrder } from '../factors';
  import FinishChange, { PHASE_TITLES, type Phase } from '../FinishChange.svelte';
  import { beginRecovery } from './copy';
  import DeadEnd from './DeadEnd.svelte';
  import FactorStep from './FactorStep.svelte';
  import Inventory from './Inventory.svelte';
  import ReviewStep from './ReviewStep.svelte';
  import ShutCopy from './ShutCopy.svelte';
  import { isCovered } from './ways';

  let { path, onclose }: { path: string; onclose: () => unknown } = $props();
  let stage = $state<'inventory' | 'deadEnd' | 'route' | 'shutCopy' | 'review' | 'finish'>('inventory');
  let progress = $state.raw<Progress>();
  let have = $state<FactorKind[]>([]);
  let route = $state.raw<FactorKind[]>([]);
  let phase = $state<Phase>('preparing');
  let shutCopy = $state.raw<{ message: string; password: string }>();
  let opened = false;
  const starting = new Task();
  const checking = new Task();
  const isBlocked = $derived(progress?.ways.some((way) => way.obstacle && isCovered(way, have)));
  const needed = $derived(route.find((kind) => !progress?.held.includes(kind)));
  const steps = $derived([...route.map((kind) => FACTORS[kind].name), 'New password', 'Review', 'Finish']);

  async function begin() {
    progress = await beginRecovery(path);
    if (have.length === 0) have = progress.held;
    opened = false;
  }

  // What was accepted is kept, unless the app has locked itself and forgotten it.
  function chooseAgain() {
    stage = 'inventory';
    void starting.run(() => api.recovery.progress().catch(begin));
  }

  onMount(() => void starting.run(begin));

  // What is entered can turn the recovery to another copy, whose ways in differ.
  async function chooseWay(latest = progress) {
    const way = await api.recovery.best_way({ have: [...have] });
    [progress, route, stage] = [latest, inStepOrder(way?.needs ?? []), way ? 'route' : 'deadEnd'];
  }

  // Only starting afresh looks for copies again, and that would forget what was entered.
  async function checkAgain() {
    if (progress?.held.length || progress?.shares.numbers.length) progress = await api.recovery.check_again();
    else await api.recovery.end_attempt().then(begin);
  }

  async function setPassword(password: string, goOn = false) {
    try {
      // Only once, or going back would replace a kit that is already printed.
      if (!opened) await api.recovery.open_recovered({ goOn });
    } catch (thrown) {
      const { code, message } = AppError.from(thrown);
      if (code !== 'copy_not_opened') throw thrown;
      [shutCopy, stage] = [{ message, password }, 'shutCopy'];
      return;
    }
    opened = true;
    await api.vault.stage_password({ password });
    [shutCopy, stage] = [undefined, 'review'];
  }

  async function openWithNewer(password: string) {
    const latest = await api.recovery.progress();
    if (!latest.complete) return chooseWay(latest);
    progress = latest;
    await setPassword(password);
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
    {#if progress.unreached.length > 0}
      <Banner tone="warning" title="There may be a newer copy of your vault">
        {progress.unreached.join(' ')} You can go on with this computer’s copy, and the papers that open it.
        {#snippet actions()}
          <Button size="small" busy={checking.busy} onclick={() => checking.run(checkAgain)}>
            Check again
          </Button>
        {/snippet}
      </Banner>
      <Failure error={checking.error} />
    {/if}
    <Inventory
      {progress}
      bind:have
      onchoose={() => attempt(() => chooseWay())}
      ongiveup={() => (stage = 'deadEnd')}
      oncancel={onclose}
    />
  </Screen>
{:else if stage === 'deadEnd'}
  <Screen
    wide
    title={isBlocked ? 'That does not work on this computer now' : 'That is not enough to open this vault'}
    description={isBlocked
      ? 'Your vault is unharmed. Here is what stands in the way, and what would work.'
      : 'Nobody can open it for you, and anyone who offers to is lying. Keep the file: it will open whenever you find what is missing.'}
  >
    <DeadEnd
      ways={progress.ways}
      {have}
      oncheck={() => checkAgain().then(() => chooseWay())}
      onback={chooseAgain}
      {onclose}
    />
  </Screen>
{:else if stage === 'route' && needed}
  <Screen wide {steps} current={route.indexOf(needed)} title={FACTORS[needed].task}>
    <FactorStep kind={needed} {route} {progress} onprogress={chooseWay} />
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
    description="That worked. The password is set after the next step, and until then it is safe to stop."
  >
    <NewPassword onsubmit={setPassword} onback={chooseAgain} />
  </Screen>
{:else if stage === 'shutCopy' && shutCopy}
  {@const { message, password } = shutCopy}
  <Screen wide {steps} current={route.length} title="One copy of your vault stays shut">
    <ShutCopy
      {message}
      kind={route.includes('trustees') && !route.includes('recoveryKey') ? 'trustees' : 'recoveryKey'}
      shares={progress.shares}
      onadded={() => openWithNewer(password)}
      ongoon={() => setPassword(password, true)}
      onback={chooseAgain}
    />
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
