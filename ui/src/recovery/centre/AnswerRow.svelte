<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import CircleX from '@lucide/svelte/icons/circle-x';
  import type { Answer, Fix, KnownCopy } from '$generated/recovery';
  import { Badge, Button, formatRelative } from '$lib';
  import { FIX_LABELS } from '../change/fixes';

  const VERDICTS = {
    yes: { icon: CircleCheck, tone: 'success', label: 'Covered' },
    partly: { icon: CircleAlert, tone: 'warning', label: 'Partly covered' },
    no: { icon: CircleX, tone: 'danger', label: 'Not covered' },
  };

  let { answer, copy, onfix }: { answer: Answer; copy?: KnownCopy; onfix: (fix: Fix) => unknown } = $props();
  const { icon: Icon, tone, label } = $derived(VERDICTS[answer.verdict]);
</script>

<div class="answer" data-scenario={answer.scenario}>
  <span class="verdict" role="img" aria-label={label} title={label}>
    <Icon size={20} color="var(--{tone})" />
  </span>
  <div class="words">
    <h3>{answer.question}</h3>
    <p class="small muted">{answer.text}</p>
    {#if copy}<p class="small">{copy.path}, saved {formatRelative(copy.savedAt)}</p>{/if}
    {#if answer.routes.length}
      <div class="cluster routes">
        {#each answer.routes as route (route)}<Badge tone="accent">{route}</Badge>{/each}
      </div>
    {/if}
  </div>
  {#if answer.fix}
    {@const fix = answer.fix}
    <Button size="small" onclick={() => onfix(fix)}>{FIX_LABELS[fix]}</Button>
  {/if}
</div>

<style>
  .answer {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-2) var(--space-3);
    padding: var(--space-3) var(--space-4);
  }

  .verdict {
    display: flex;
    align-self: flex-start;
  }

  .words {
    display: grid;
    flex: 1 1 12rem;
    gap: 0.125rem;
    overflow-wrap: anywhere;
  }

  h3 {
    font-weight: 500;
    line-height: 1.25rem;
  }

  .routes {
    gap: var(--space-1);
    margin-top: var(--space-1);
  }
</style>
