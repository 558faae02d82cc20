<script lang="ts">
  import { api, attempt } from '$lib';
  import { forgetChosenCopy } from './copy';
  import Journey from './Journey.svelte';

  let { path, onclose }: { path: string; onclose: () => void } = $props();

  async function close() {
    await attempt(() => Promise.all([api.recovery.end_attempt(), api.vault.cancel_change()]));
    forgetChosenCopy();
    onclose();
  }
</script>

{#key path}<Journey {path} onclose={close} />{/key}
