<script lang="ts">
  import { keysOf } from '../shortcuts';

  let { keys }: { keys: string } = $props();
</script>

<kbd>{keysOf(keys).join('+')}</kbd>

<style>
  kbd {
    flex: none;
    padding: 0 0.3rem;
    border: 1px solid color-mix(in srgb, currentcolor 28%, transparent);
    border-radius: 0.25rem;
    font: 400 0.6875rem / 1.5 var(--font);
    white-space: nowrap;
  }
</style>
