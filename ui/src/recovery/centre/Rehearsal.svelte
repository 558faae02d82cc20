<!-- @component Tries one factor, or a whole route, against the real file. -->
<script lang="ts">
  import { onDestroy, onMount } from 'svelte';
  import type { FactorKind, FactorSummary, Progress } from '$generated/recovery';
  import { api, attempt, Banner, Button, Card, Dialog, Failure, Row, Steps, Task } from '$lib';
  import { FACTORS, inStepOrder, routeName } from '../factors';
  import FactorStep from '../wizard/FactorStep.svelte';

  let { factor, onclose }: { factor?: FactorSummary; onclose: () => unknown } = $props();
  let progress = $state.raw<Progress>();
  let route = $state.raw<FactorKind[]>();
  let recorded = $state(false);
  const task = new Task();
  const needed = $derived(route?.find((kind) => !progress?.held.includes(kind)));

  async function begin() {
    progress = await api.recovery.begin_rehearsal();
    if (factor) route = [factor.kind];
    else if (progress.routes.length === 1) route = inStepOrder(progress.routes.flat());
  }

  async function advance(latest: Progress) {
    progress = latest;
    if (!needed) recorded = await task.run(() => api.recovery.record_rehearsal());
  }

  onMount(() => void task.run(begin));
  onDestroy(() => void attempt(() => api.recovery.end_attempt()));
</script>

<Dialog
  wide
  title="Rehearse a recovery"
  description="This is practice: nothing is changed, and no code is spent."
  {onclose}
>
  <Failure error={task.error} />
  {#if recorded}
    <Banner tone="success" title="It works">
      {progress?.complete ? 'That would have opened your vault.' : 'Your vault recognises it.'} Put everything back
      where you keep it.
    </Banner>
    <div class="actions"><Button variant="primary" onclick={() => onclose()}>Done</Button></div>
  {:else if progress && route && needed}
    {#if route.length > 1}<Steps
        steps={route.map((kind) => FACTORS[kind].name)}
        current={route.indexOf(needed)}
      />{/if}
    <FactorStep rehearsal kind={needed} {route} {progress} only={factor?.id} onprogress={advance} />
  {:else if progress && !route}
    <Card title="Which way in?">
      {#each progress.routes as kinds, place (place)}
        <Row title={routeName(kinds)} onclick={() => (route = inStepOrder(kinds))} />
      {/each}
    </Card>
  {/if}
</Dialog>
