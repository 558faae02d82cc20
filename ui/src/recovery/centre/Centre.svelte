<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import type { FactorSummary, Fix } from '$generated/recovery';
  import { api, attempt, Button, Card, Failure, Page, Spinner, toast } from '$lib';
  import { liveQuery } from '../../guardian/live.svelte';
  import { extensions } from '../extensions';
  import AnswerRow from './AnswerRow.svelte';
  import ChangeDialog from './ChangeDialog.svelte';
  import Copies from './Copies.svelte';
  import type { Job } from './job';
  import Lagging from './Lagging.svelte';
  import Rehearsal from './Rehearsal.svelte';
  import WaysIn from './WaysIn.svelte';

  const outlook = liveQuery(() => api.recovery.outlook());
  let job = $state.raw<Job>();
  let rehearsal = $state.raw<{ factor?: FactorSummary }>();

  async function saveCopy() {
    if (!(await api.vault.save_copy())) return;
    outlook.reload();
    const copies = await api.recovery.copies();
    toast(copies[0]?.away ? 'The copy is saved' : 'Saved. Tick “Kept off this computer” once it is.');
    document.querySelector('#copies')?.scrollIntoView({ block: 'center' });
  }

  function applyFix(fix: Fix) {
    if (fix === 'saveCopy') void attempt(saveCopy);
    else if (fix === 'addTrustees') job = { name: 'trustees' };
    else job = fix === 'furtherFactor' ? { name: fix, required: true } : { name: 'fix', fix };
  }

  function endJob() {
    job = undefined;
    outlook.reload();
  }
</script>

<Page
  title="Recovery"
  description="Could you get back in? These answers come from how your vault is really set up."
>
  {#snippet actions()}<Button icon={Play} onclick={() => (rehearsal = {})}>Rehearse</Button>{/snippet}
  <Failure error={outlook.error} />
  <Lagging />
  {#if outlook.value}
    {@const { answers, copies } = outlook.value}
    <Card>
      {#each answers as answer (answer.scenario)}
        <AnswerRow
          {answer}
          copy={answer.scenario === 'computerLost' ? copies.find(({ away }) => away) : undefined}
          onfix={applyFix}
        />
      {/each}
    </Card>
    <WaysIn
      outlook={outlook.value}
      onjob={(chosen) => (job = chosen)}
      onrehearse={(factor) => (rehearsal = { factor })}
    />
    <div id="copies">
      <Copies {copies} onsave={() => attempt(saveCopy)} onchange={() => outlook.reload()} />
    </div>
    {#each extensions.flatMap(({ sections }) => sections) as Section (Section)}<Section />{/each}
  {:else if !outlook.error}
    <p class="cluster muted"><Spinner /> Checking your ways in…</p>
  {/if}
</Page>

{#if job}<ChangeDialog
    {job}
    passkeysMayUnlock={outlook.value?.passkeysMayUnlock ?? false}
    onclose={endJob}
  />{/if}
{#if rehearsal}<Rehearsal factor={rehearsal.factor} onclose={() => (rehearsal = undefined)} />{/if}
