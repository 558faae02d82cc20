<script lang="ts">
  import type { ItemView } from '$generated/vault';
  import { api, attempt, Banner, Button, Card, formatTime } from '$lib';
  import FieldRow from './FieldRow.svelte';

  let { item }: { item: ItemView } = $props();
</script>

{#each item.conflicts as { cell, label, values } (cell)}
  <section class="stack tight">
    <Banner tone="warning" title="“{label}” was changed in two places">
      Both values were kept. Choose one; the other stays in the history.
    </Banner>
    <Card>
      {#each values as { edit, at, text } (edit)}
        <FieldRow
          source={{ id: item.id, revision: null }}
          field={{
            part: { part: 'conflict', cell, edit },
            label: formatTime(at),
            text: text === '' ? '(empty)' : text,
            role: null,
          }}
        >
          <Button
            size="small"
            onclick={() => attempt(() => api.vault.resolve_conflict({ id: item.id, cell, edit }))}
          >
            Keep this
          </Button>
        </FieldRow>
      {/each}
    </Card>
  </section>
{/each}
