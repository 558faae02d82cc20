<script lang="ts">
  import type { HealthFinding, HealthProblem } from '$generated/transfer';
  import { api, attempt, Button, Card, formatCount, nav, Row, toast } from '$lib';
  import { PROBLEMS } from './problems';
  import { selection } from './selection.svelte';

  const STEP = 50;

  let { problem, findings }: { problem: HealthProblem; findings: HealthFinding[] } = $props();
  let shown = $state(STEP);
  const words = $derived(PROBLEMS[problem]);

  async function fix({ id, title }: HealthFinding) {
    selection.problem = problem;
    if (problem !== 'unencrypted') return nav.openItem(id, { edit: true });
    await api.transfer.use_https({ id });
    toast(`${title} now uses HTTPS.`, { action: { label: 'Show', run: () => nav.openItem(id) } });
  }
</script>

<Card title={words.title} description={words.advice}>
  {#each findings.slice(0, shown) as finding (finding.id)}
    <Row title={finding.title} description={[finding.subtitle, finding.detail].filter(Boolean).join(' · ')}>
      <Button
        size="small"
        aria-label="{words.fix}: {finding.title}"
        onclick={() => attempt(() => fix(finding))}
      >
        {words.fix}
      </Button>
    </Row>
  {/each}
  {#if findings.length > shown}
    <Row title="Show more ({formatCount(findings.length - shown)} left)" onclick={() => (shown += STEP)} />
  {/if}
</Card>
