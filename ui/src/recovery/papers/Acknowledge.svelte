<script lang="ts">
  import { Button, Checkbox } from '$lib';
  import type { PaperProps } from './paper';

  let { label, ondone, onback, backLabel, busy }: PaperProps & { label: string } = $props();
  let checked = $state(false);
</script>

<Checkbox {label} bind:checked />
<div class="actions">
  <Button onclick={() => onback()}>{backLabel}</Button>
  <Button variant="primary" disabled={!checked} {busy} onclick={() => ondone()}>Continue</Button>
</div>
