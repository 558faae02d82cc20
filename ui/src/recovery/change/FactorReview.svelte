<!-- @component The staged change's factors, each to keep or remove. -->
<script lang="ts">
  import type { FactorSummary } from '$generated/recovery';
  import { api, Badge, Banner, Button, Card, Failure, formatDate, Query, Row, Task } from '$lib';
  import DeviceReview from '../../server/DeviceReview.svelte';
  import { detailOf, FACTORS, titleOf } from '../factors';

  interface Props {
    /** Look again whenever this changes. */
    revision?: unknown;
    onchange?: () => unknown;
  }

  let { revision, onchange }: Props = $props();
  let edits = $state(0);
  const review = new Query(() => (void [revision, edits], api.recovery.review()));
  const worse = new Query(() => (void [revision, edits], api.recovery.consequences()));
  const task = new Task();
  const losses = $derived(worse.value?.filter(({ verdict, fix }) => verdict === 'no' && fix !== 'saveCopy'));

  async function setKept({ id }: FactorSummary, kept: boolean) {
    await task.run(() => api.recovery.set_factor_kept({ id, kept }));
    edits += 1;
    onchange?.();
  }

  function describe(factor: FactorSummary) {
    const age = factor.state === 'new' ? '' : `Added ${formatDate(factor.addedAt)}`;
    return [detailOf(factor), age].filter(Boolean).join(' · ');
  }
</script>

{#if review.value}
  <Card>
    {#each review.value.factors as factor (factor.id)}
      {@const title = titleOf(factor)}
      <Row icon={FACTORS[factor.kind].icon} {title} description={describe(factor)}>
        {#if factor.kind === 'email' || factor.kind === 'wait'}
          <span class="small muted">Change it under Recovery</span>
        {:else if factor.state === 'new'}
          <Badge tone="success">New</Badge>
        {:else if factor.state === 'removed'}
          <Badge tone="danger">Will be removed</Badge>
          <Button size="small" aria-label="Keep {title}" onclick={() => setKept(factor, true)}>Keep</Button>
        {:else}
          <Button size="small" aria-label="Remove {title}" onclick={() => setKept(factor, false)}>
            Remove
          </Button>
        {/if}
      </Row>
    {/each}
  </Card>
{/if}
<DeviceReview />
{#each losses ?? [] as { scenario, question, text } (scenario)}
  <Banner tone="warning" title={question}>{text}</Banner>
{/each}
<Failure error={task.error ?? review.error} />
