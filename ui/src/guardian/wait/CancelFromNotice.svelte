<!-- @component Asks, on whatever screen is open, after "Cancel recovery" was pressed on a desktop notice. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { api, attempt, listen, toast } from '$lib';
  import CancelDialog from './CancelDialog.svelte';

  let question = $state.raw<{ vaultName: string; lockedVault?: string }>();

  async function ask() {
    const request = await api.guardian.take_cancel_request();
    if (!request) return;
    const { waiting, unasked } = await api.guardian.survey();
    const isMeant = ({ vault }: { vault: string }) => vault === request.vault;
    const found = waiting.find(isMeant);
    if (found) {
      question = { vaultName: found.vaultName, lockedVault: request.isUnlocked ? undefined : found.vault };
    } else {
      const silent = unasked.find(isMeant);
      toast(silent ? `Nothing was cancelled. ${silent.reason}` : 'That recovery is no longer waiting');
    }
  }

  onMount(() => {
    void attempt(ask);
    return listen('cancel-requested', () => void attempt(ask));
  });
</script>

{#if question}<CancelDialog {...question} onclose={() => (question = undefined)} />{/if}
