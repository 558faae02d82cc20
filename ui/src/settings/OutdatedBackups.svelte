<script lang="ts">
  import type { Snippet } from 'svelte';
  import { api, Banner, Button, ConfirmDialog, plural, Query, session } from '$lib';

  /** `children` follow once it is known whether there is a banner, so that they do not jump. */
  let { ondeleted, children }: { ondeleted?: () => void; children?: Snippet } = $props();
  const outdated = new Query(() => (void session.revision, countDeletable()));
  let confirming = $state(false);

  // While a place lags or papers are unconfirmed, an older backup may be what the kit in hand opens.
  async function countDeletable() {
    const { lagging, unconfirmed } = await api.recovery.places();
    return lagging.length + unconfirmed.length > 0 ? 0 : api.vault.outdated_backups();
  }

  async function remove() {
    await api.vault.delete_outdated_backups();
    outdated.reload();
    ondeleted?.();
  }
</script>

{#if outdated.value}
  <Banner
    tone="warning"
    title="{plural(outdated.value, 'older backup still opens', 'older backups still open')} the old way"
  >
    The password and recovery kit of that time open them and show what the vault held then. The same goes for
    any copies you made yourself.
    {#snippet actions()}
      <Button size="small" onclick={() => (confirming = true)}>Delete older backups</Button>
    {/snippet}
  </Banner>
{/if}

{#if outdated.value !== undefined || outdated.error}{@render children?.()}{/if}

{#if confirming}
  <ConfirmDialog
    title="Delete the older backups?"
    description="The backups made since the change stay. Make sure that you know your current master password."
    action="Delete"
    onconfirm={remove}
    onclose={() => (confirming = false)}
  />
{/if}
