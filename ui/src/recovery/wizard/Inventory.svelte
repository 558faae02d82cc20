<!-- @component "What do you still have?" -->
<script lang="ts">
  import type { FactorKind, Progress } from '$generated/recovery';
  import { api, Button, Card, Query } from '$lib';
  import { FACTORS, inStepOrder, routeName } from '../factors';
  import { isCovered, isGiven } from './ways';

  interface Props {
    progress: Progress;
    have: FactorKind[];
    onchoose: () => unknown;
    /** What the user has makes no way in. */
    ongiveup: () => unknown;
    oncancel: () => unknown;
  }

  let { progress, have = $bindable(), onchoose, ongiveup, oncancel }: Props = $props();
  const kinds = $derived(inStepOrder(progress.routes.flat()).filter((kind) => !isGiven(kind)));
  const best = new Query(() => (void progress, api.recovery.best_way({ have: [...have] })));
  const route = $derived(best.value?.needs);
  const blocked = $derived(progress.ways.find((way) => way.obstacle && isCovered(way, have)));

  function describe(kind: FactorKind) {
    if (progress.held.includes(kind)) return 'Already accepted.';
    if (progress.ways.every(({ needs, obstacle }) => obstacle || !needs.includes(kind))) {
      return 'This cannot be used on this computer at present.';
    }
    const { threshold, count } = progress.shares;
    return FACTORS[kind].looksLike + (kind === 'trustees' ? ` You need ${threshold} of the ${count}.` : '');
  }
</script>

<Card>
  {#each kinds as kind (kind)}
    {@const { name, icon: Icon } = FACTORS[kind]}
    <label class:chosen={have.includes(kind)}>
      <input type="checkbox" value={kind} aria-label={name} bind:group={have} />
      <span><strong>{name}</strong><span class="small muted">{describe(kind)}</span></span>
      <Icon size={20} color="var(--accent)" />
    </label>
  {/each}
</Card>
<p class="verdict" role="status">
  {#if route}Good. Your way in: <strong>{routeName(route)}</strong>
  {:else if blocked}{blocked.obstacle}
  {:else if have.length}That is not enough by itself. Do you have anything else?{/if}
</p>
<div class="actions">
  <span class="none">
    <Button variant="link" onclick={() => ongiveup()}>
      {have.length && !route ? 'That is all I have' : 'I have none of these'}
    </Button>
  </span>
  <Button onclick={() => oncancel()}>Cancel</Button>
  <Button variant="primary" disabled={!route} onclick={() => onchoose()}>Continue</Button>
</div>

<style>
  label {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-3) var(--space-4);
    cursor: pointer;
  }

  label > span {
    display: grid;
    flex: 1;
  }

  .chosen {
    background: var(--accent-soft);
  }

  input {
    flex: none;
    width: 1.125rem;
    height: 1.125rem;
  }

  .verdict {
    min-height: 1lh;
    text-align: center;
  }

  .none {
    margin-right: auto;
  }
</style>
