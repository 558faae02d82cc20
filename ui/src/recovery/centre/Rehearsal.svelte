<!-- @component Tries one factor, or a whole route, against the real file. -->
<script lang="ts">
  import { onDestroy, onMount } from 'svelte';
  import type { FactorKind, FactorSummary, Progress } from '$generated/recovery';
  import { api, attempt, Banner, Button, Card, Dialog, Failure, Row, Steps, Task } from '$lib';
  import StagedChange from '../../guardian/StagedChange.svelte';
  import { listFactors } from '../../guardian/words';
  import { FACTORS, inStepOrder, routeName } from '../factors';
  import FactorStep from '../wizard/FactorStep.svelte';

  let { factor, onclose }: { factor?: FactorSummary; onclose: () => unknown } = $props();
  let progress = $state.raw<Progress>();
  let route = $state.raw<FactorKind[]>();
  let recorded = $state(false);
  let replacing = $state(false);
  const task = new Task();
  const disabled = $derived(progress?.disabled ?? []);
  const needed = $derived(route?.find((kind) => !progress?.held.includes(kind)));

  async function begin() {
    progress = await api.recovery.begin_rehearsal();
    if (factor) route = [factor.kind];
    else if (progress.ways.length === 1 && !progress.ways[0]?.obstacle)
      route = inStepOrder(progress.routes.flat());
  }

  async function advance(latest: Progress) {
    progress = latest;
    if (!needed && disabled.length === 0) recorded = await task.run(() => api.recovery.record_rehearsal());
  }

  async function replaceDisabled() {
    if (disabled.includes('device')) await api.guardian.replace_cancelled();
    if (disabled.includes('recoveryKey')) await api.recovery.issue_key({ form: 'groups' });
    if (disabled.includes('trustees')) await api.recovery.reissue_shares();
  }

  onMount(() => void task.run(begin));
  onDestroy(() => void attempt(() => api.recovery.end_attempt()));
</script>

{#if replacing}
  <StagedChange title="Replace what was disabled" stage={replaceDisabled} {onclose} />
{:else}
  <Dialog
    wide
    title="Rehearse a recovery"
    description="This is practice: nothing is changed, and no code is spent."
    {onclose}
  >
    <Failure error={task.error} />
    {#if disabled.length > 0}
      <Banner tone="danger" title="That is right, but it is disabled">
        A cancelled recovery disabled {listFactors(disabled)}, so do not count on it to get you back in.
      </Banner>
      <div class="actions">
        <Button onclick={() => onclose()}>Not now</Button>
        <Button variant="primary" onclick={() => (replacing = true)}>Make a new one</Button>
      </div>
    {:else if recorded}
      <Banner tone="success" title="It works">
        {progress?.complete ? 'That would have opened your vault.' : 'Your vault recognises it.'} Put everything
        back where you keep it.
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
        {#each progress.ways as { needs, obstacle }, place (place)}
          <Row
            title={routeName(needs)}
            description={obstacle ?? undefined}
            onclick={obstacle ? undefined : () => (route = inStepOrder(needs))}
          />
        {/each}
      </Card>
    {/if}
  </Dialog>
{/if}
