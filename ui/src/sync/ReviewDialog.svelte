<script lang="ts">
  import type { SaveSummary, SyncDifference, SyncDifferenceKind } from '$generated/sync';
  import { api, Badge, Button, Card, Dialog, Failure, formatTime, plural, Row, Task } from '$lib';

  const MOST_LISTED = 100;
  const WORDING: Record<SyncDifferenceKind, string> = {
    added: 'New',
    passwordChanged: 'Password changed',
    websiteChanged: 'Website changed',
    changed: 'Changed',
    deleted: 'Deleted',
  };

  interface Props {
    name: string;
    save: SaveSummary;
    differences: SyncDifference[];
    onclose: () => void;
  }

  let { name, save, differences, onclose }: Props = $props();
  const task = new Task();

  async function settle(accept: boolean) {
    if (await task.run(() => api.sync.settle_review({ name, accept }))) onclose();
  }
</script>

<Dialog
  wide
  title="Did you make these edits?"
  description="The copy says it was saved on {save.savedBy}, {formatTime(
    save.savedAt,
  )}. Anyone who had your old password or recovery key could have written it."
  {onclose}
>
  <Failure error={task.error} />
  <Card>
    {#each differences.slice(0, MOST_LISTED) as { id, title, kind } (id)}
      <Row title={title || 'Untitled'}><Badge>{WORDING[kind]}</Badge></Row>
    {/each}
    {#if differences.length > MOST_LISTED}
      <Row title="And {plural(differences.length - MOST_LISTED, 'more item')}" />
    {/if}
  </Card>
  {#snippet actions()}
    <Button onclick={() => settle(false)}>No, discard them</Button>
    <Button variant="primary" busy={task.busy} onclick={() => settle(true)}>Yes, merge them</Button>
  {/snippet}
</Dialog>
