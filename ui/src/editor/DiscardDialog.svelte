<script lang="ts">
  import { Button, Dialog } from '$lib';
  import type { Editing } from './editing.svelte';

  let { editing }: { editing: Editing } = $props();
</script>

{#if editing.interruption}
  <Dialog
    title="Save your changes?"
    description="The item you were editing has changes that are not saved yet."
    onclose={() => editing.stay()}
  >
    {#snippet actions()}
      <Button variant="danger" onclick={() => editing.discard()}>Discard</Button>
      <Button onclick={() => editing.stay()}>Keep editing</Button>
      <Button variant="primary" onclick={() => editing.save()}>Save</Button>
    {/snippet}
  </Dialog>
{/if}
