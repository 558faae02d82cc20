<script lang="ts">
  import Check from '@lucide/svelte/icons/check';

  /** `current` counts from 0. */
  let { steps, current }: { steps: readonly string[]; current: number } = $props();
</script>

<ol aria-label="Steps">
  {#each steps as step, index (index)}
    <li class:done={index < current} aria-current={index === current ? 'step' : undefined}>
      <span class="mark">
        {#if index < current}<Check size={12} strokeWidth={3} />{:else}{index + 1}{/if}
      </span>
      {step}
    </li>
  {/each}
</ol>

<style>
  ol {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: var(--space-2) 0.875rem;
    padding: 0;
    list-style: none;
  }

  li {
    display: flex;
    align-items: center;
    gap: 0.375rem;
    color: var(--text-muted);
    font-size: var(--text-sm);
  }

  .mark {
    display: grid;
    place-items: center;
    width: 1.25rem;
    height: 1.25rem;
    border-radius: 50%;
    background: var(--hover);
    font-size: 0.6875rem;
    font-weight: 600;
  }

  .done .mark {
    background: var(--accent-soft);
    color: var(--accent);
  }

  [aria-current] {
    color: var(--text);
    font-weight: 500;
  }

  [aria-current] .mark {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
