<script lang="ts">
  import { timeLeft } from '../words';

  let { seconds }: { seconds: number } = $props();
</script>

<p role="timer">{timeLeft(seconds)}</p>

<style>
  p {
    padding: var(--space-5);
    border-radius: var(--radius-lg);
    background: var(--accent-soft);
    font-size: var(--text-2xl);
    font-variant-numeric: tabular-nums;
    font-weight: 600;
    text-align: center;
  }
</style>
