<script lang="ts">
  import type { SaveSummary, SyncDifference, SyncDifferenceKind } from '$generated/sync';
  import { api, Badge, Banner, Button, Card, Dialog, Failure, formatTime, plural, Row, Task } from '$lib';
  import StagedChange from '../guardian/StagedChange.svelte';

  const MOST_LISTED = 100;
  const WORDING: Record<SyncDifferenceKind, string> = {
    added: 'New',
    passwordChanged: 'Password changed',
    websiteChanged: 'Website changed',
    changed: 'Changed',
    deleted: 'Deleted',
    wayInAdded: 'New way in',
  };

  interface Props {
    name: string;
    save: SaveSummary;
    differences: SyncDifference[];
    onclose: () => void;
  }

  let { name, save, differences, onclose }: Props = $props();
  const task = new Task();
  let keeping = $state(false);
  const waysIn = $derived(differences.filter(({ kind }) => kind === 'wayInAdded'));
  const edits = $derived(differences.filter(({ kind }) => kind !== 'wayInAdded'));

  async function settle(accept: boolean) {
    if (await task.run(() => api.sync.settle_review({ name, accept }))) onclose();
  }
</script>

{#if keeping}
  <StagedChange
    title="Keep the new ways in"
    description="They will open your vault from now on."
    stage={() => api.sync.stage_review({ name })}
    {onclose}
  />
{:else}
  <Dialog
    wide
    title="Did you make these edits?"
    description="The copy says it was saved on {save.savedBy}, {formatTime(
      save.savedAt,
    )}. Anyone who had your old password or recovery key could have written it."
    {onclose}
  >
    <Failure error={task.error} />
    {#if waysIn.length > 0}
      <Banner tone="warning" title="A new way in opens your whole vault">
        Keep it only if you added it yourself. If you do not keep it, its papers or passkey stop working.
      </Banner>
    {/if}
    <Card>
      {#each [...waysIn, ...edits.slice(0, MOST_LISTED)] as { id, title, kind } (id)}
        <Row title={title || 'Untitled'}><Badge>{WORDING[kind]}</Badge></Row>
      {/each}
      {#if edits.length > MOST_LISTED}
        <Row title="And {plural(edits.length - MOST_LISTED, 'more item')}" />
      {/if}
    </Card>
    {#snippet actions()}
      <Button onclick={() => settle(false)}>No, discard them</Button>
      {#if waysIn.length > 0 && edits.length > 0}
        <Button onclick={() => settle(true)}>Merge only the items</Button>
      {/if}
      <Button
        variant="primary"
        busy={task.busy}
        onclick={() => (waysIn.length > 0 ? (keeping = true) : settle(true))}
      >
        Yes, merge them
      </Button>
    {/snippet}
  </Dialog>
{/if}
