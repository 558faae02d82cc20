<script lang="ts">
  let { label, done, total }: { label: string; done: number; total: number } = $props();
</script>

<label class="stack tight">
  <span class="small muted">{label}</span>
  <progress value={done} max={Math.max(total, 1)}></progress>
</label>

<style>
  label {
    flex: 1;
  }

  progress {
    width: 100%;
    height: 0.375rem;
    overflow: hidden;
    border-radius: 1rem;
    appearance: none;
  }

  progress::-webkit-progress-bar {
    background: var(--border);
  }

  progress::-webkit-progress-value {
    background: var(--accent);
  }
</style>
