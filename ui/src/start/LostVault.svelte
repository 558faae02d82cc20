<script lang="ts">
  import { api, attempt, Banner, Button, formatTime, nav, Query, session } from '$lib';

  /** `path` is where a new vault is about to go. The usual place is looked at too. */
  let { path }: { path?: string } = $props();
  const lost = new Query(() => api.vault.lost_vault({ path: path || null }));

  async function restore(path: string) {
    await api.vault.select_vault({ path });
    await session.refresh();
    nav.endJourney();
  }
</script>

{#if lost.value}
  {@const vault = lost.value}
  <Banner tone="warning" title="The vault “{vault.name}” is missing">
    This computer has a backup from {formatTime(vault.savedAt)}. It is kept even if you create a new vault.
    {#snippet actions()}
      <Button size="small" onclick={() => attempt(() => restore(vault.path))}>Restore it</Button>
    {/snippet}
  </Banner>
{/if}
