<script lang="ts">
  import HeartPulse from '@lucide/svelte/icons/heart-pulse';
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import type { HealthProblem } from '$generated/transfer';
  import { api, Button, Empty, Failure, formatCount, nav, Page, plural, Query, session, Spinner } from '$lib';
  import BreachCheck from './BreachCheck.svelte';
  import Findings from './Findings.svelte';
  import { PROBLEMS } from './problems';
  import { selection } from './selection.svelte';

  const report = new Query(() => (void session.revision, api.transfer.health()));
  const findings = $derived(report.value?.findings ?? []);
  const tiles = $derived(
    (Object.keys(PROBLEMS) as HealthProblem[]).map((problem) => ({
      problem,
      found: findings.filter((finding) => finding.problem === problem),
      isKnown: problem !== 'breached' || report.value?.breachesChecked,
    })),
  );
  const shown = $derived.by(() => {
    const filled = tiles.filter(({ found }) => found.length > 0);
    return filled.find(({ problem }) => problem === selection.problem) ?? filled[0];
  });
  const summary = $derived.by(() => {
    if (!report.value?.items) return 'Finds weak, reused and old passwords, on this computer.';
    const { items, affected } = report.value;
    return `${plural(items, 'item')} checked on this computer. ${affected > 0 ? `${formatCount(affected)} could be safer.` : ''}`;
  });

  function showBreaches() {
    selection.problem = 'breached';
    report.reload();
  }
</script>

<Page title="Health" description={summary}>
  <Failure error={report.error} />
  {#if report.value?.items === 0}
    <Empty icon={HeartPulse} title="Nothing to check yet" description="Add or import some logins first.">
      <Button onclick={() => nav.openPage('import')}>Import passwords</Button>
    </Empty>
  {:else if report.value}
    <div class="tiles">
      {#each tiles as { problem, found, isKnown } (problem)}
        <button
          type="button"
          aria-pressed={problem === shown?.problem}
          disabled={found.length === 0}
          onclick={() => (selection.problem = problem)}
        >
          <span class="small muted">{PROBLEMS[problem].title}</span>
          {#if isKnown}
            <span
              class="count"
              style:color="var(--{found.length > 0 ? PROBLEMS[problem].tone : 'text-muted'})"
            >
              {formatCount(found.length)}
            </span>
          {:else}
            <span class="unknown small muted">Not checked</span>
          {/if}
        </button>
      {/each}
    </div>
    <BreachCheck onchecked={showBreaches} />
    {#if shown}
      {#key shown.problem}<Findings problem={shown.problem} findings={shown.found} />{/key}
    {:else}
      <Empty icon={ShieldCheck} title="No problems found" description="No password is weak, reused or old." />
    {/if}
  {:else if !report.error}
    <p class="cluster muted"><Spinner /> Checking your passwords…</p>
  {/if}
</Page>

<style>
  .tiles {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(max(5.25rem, 15%), 1fr));
    gap: var(--space-2);
  }

  button {
    display: grid;
    padding: var(--space-2) var(--space-3);
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--surface);
    white-space: nowrap;
  }

  button:enabled:hover {
    background: var(--hover);
  }

  button[aria-pressed='true'] {
    border-color: var(--accent);
    box-shadow: inset 0 0 0 1px var(--accent);
  }

  /* In a narrow tile it takes two lines, in the height of a count. */
  .unknown {
    display: flex;
    align-items: center;
    min-height: 2.25rem;
    line-height: 1.1;
    white-space: normal;
  }

  .count {
    font-size: var(--text-2xl);
    font-weight: 600;
    line-height: 2.25rem;
  }
</style>
