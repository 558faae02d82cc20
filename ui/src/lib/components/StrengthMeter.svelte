<script lang="ts">
  import type { StrengthLevel } from '$generated/vault';

  const LEVELS: Record<StrengthLevel, { word: string; tone: string; bars: number }> = {
    veryWeak: { word: 'Very weak', tone: 'danger', bars: 1 },
    weak: { word: 'Weak', tone: 'danger', bars: 2 },
    fair: { word: 'Fair', tone: 'warning', bars: 3 },
    good: { word: 'Good', tone: 'success', bars: 4 },
    strong: { word: 'Strong', tone: 'success', bars: 5 },
  };

  let { level }: { level: StrengthLevel } = $props();
  const { word, tone, bars } = $derived(LEVELS[level]);
</script>

<span class="meter" style:color="var(--{tone})">
  <span class="bars" aria-hidden="true">
    {#each Object.values(LEVELS) as step (step)}<span class:filled={step.bars <= bars}></span>{/each}
  </span>
  {word}
</span>

<style>
  .meter {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    font-size: var(--text-sm);
    font-weight: 500;
  }

  .bars {
    display: flex;
    gap: 0.1875rem;
  }

  .bars span {
    width: 1rem;
    height: 0.25rem;
    border-radius: 1rem;
    background: var(--border);
  }

  .bars .filled {
    background: currentcolor;
  }
</style>
