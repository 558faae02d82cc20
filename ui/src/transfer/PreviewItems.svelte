<script lang="ts">
  import type { PreviewItem } from '$generated/transfer';
  import { Avatar, Badge, Card, formatCount } from '$lib';

  let { items, total }: { items: PreviewItem[]; total: number } = $props();
</script>

<Card
  title={total > items.length ? `The first ${items.length} of ${formatCount(total)} new items` : 'New items'}
>
  {#each items as item, index (index)}
    <div class="item">
      <Avatar title={item.title} size={28} />
      <div class="words">
        <span class="truncate">{item.title}</span>
        <span class="small muted truncate">
          {[item.subtitle, item.url, item.folder].filter(Boolean).join(' · ')}
        </span>
      </div>
      {#each item.holds as what (what)}<Badge>{what}</Badge>{/each}
    </div>
  {/each}
</Card>

<style>
  .item {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-2);
    min-height: 3.25rem;
    padding: var(--space-2) var(--space-4);
  }

  .words {
    display: grid;
    flex: 1 1 9rem;
    min-width: 0;
    margin-inline-start: var(--space-1);
  }
</style>
