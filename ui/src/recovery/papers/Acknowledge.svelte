<script lang="ts">
  import { Button, Checkbox } from '$lib';
  import type { PaperProps } from './paper';

  let { label, ondone, onback, backLabel, busy }: PaperProps & { label: string } = $props();
  let checked = $state(false);
</script>

<div class="stack tight">
  <Checkbox {label} bind:checked />
  <p class="small muted">They start to work only when you finish this change. If you stop, destroy them.</p>
</div>
<div class="actions">
  <Button onclick={() => onback()}>{backLabel}</Button>
  <Button variant="primary" disabled={!checked} {busy} onclick={() => ondone()}>Continue</Button>
</div>
