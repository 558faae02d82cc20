<script lang="ts">
  import { onMount } from 'svelte';
  import type { WaitProgress } from '$generated/guardian';
  import { api, Banner, Button, Failure, formatTime, listen, Spinner, Task } from '$lib';
  import type { StepProps } from '../../recovery/extension';
  import { Ticker } from '../live.svelte';
  import Countdown from '../wait/Countdown.svelte';

  let { ondone, rehearsal }: StepProps = $props();
  let progress = $state.raw<WaitProgress | { state: 'ended' }>();
  const task = new Task();
  const ticker = new Ticker();

  onMount(() => void task.run(check));
  $effect(() => listen('guardian-changed', () => void noticeEnd()));

  async function check() {
    progress = await api.guardian.check_wait();
    if (progress.state === 'over' && !rehearsal) ondone();
  }

  async function start() {
    progress = { state: 'running', wait: await api.guardian.start_wait() };
  }

  async function withdraw() {
    await api.guardian.withdraw_wait();
    progress = { state: 'ended' };
  }

  async function noticeEnd() {
    if (progress?.state !== 'running') return;
    const { startedAt } = progress.wait;
    const { waiting, unasked } = await api.guardian.survey();
    const mayStillRun = unasked.length > 0 || waiting.some(({ wait }) => wait.startedAt === startedAt);
    if (!mayStillRun) progress = { state: 'ended' };
  }
</script>

<div class="stack">
  <Failure error={task.error} />
  {#if progress?.state === 'notStarted'}
    <p>
      This vault makes recovery wait, so that its owner can cancel one they did not start. They are told when
      the wait begins. You can close Sparekey meanwhile.
    </p>
    <Button variant="primary" size="large" wide busy={task.busy} onclick={() => task.run(start)}>
      Start the wait
    </Button>
  {:else if progress?.state === 'running'}
    {@const { endsAt, finishBy } = progress.wait}
    {#if ticker.now < endsAt}
      <Countdown seconds={endsAt - ticker.now} />
      <p>
        Come back between <strong>{formatTime(endsAt)}</strong> and {formatTime(finishBy)}, and enter the same
        key or shares again. You can close Sparekey meanwhile.
      </p>
    {:else}
      <Banner tone="success" title="The wait is over">Enter the same key or shares again to finish.</Banner>
      <Button variant="primary" size="large" wide onclick={ondone}>Continue</Button>
    {/if}
    <Button variant="link" onclick={() => task.run(withdraw)}>Withdraw this recovery</Button>
  {:else if progress?.state === 'ended'}
    <Banner title="This recovery is no longer waiting">It was withdrawn or cancelled.</Banner>
    <Button size="large" wide onclick={ondone}>Start again</Button>
  {:else if progress?.state === 'over' && rehearsal}
    <p>A real recovery would wait here, and tell you about it. A rehearsal skips the wait.</p>
    <Button variant="primary" size="large" wide onclick={ondone}>Continue</Button>
  {:else if task.error}
    <Button size="large" wide onclick={() => task.run(check)}>Try again</Button>
  {:else}
    <Spinner label="Asking the guardian…" />
  {/if}
</div>
