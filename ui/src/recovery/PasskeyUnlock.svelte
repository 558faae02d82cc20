<script lang="ts">
  import { api, Query } from '$lib';
  import PasskeyButton from './PasskeyButton.svelte';

  const possible = new Query(() => api.recovery.can_unlock_with_passkey());
</script>

{#if possible.value}
  <PasskeyButton
    label="Unlock with a passkey"
    variant="secondary"
    run={() => api.recovery.unlock_with_passkey()}
  />
{/if}
