<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { AuditEntry } from '$generated/recovery';
  import { api, Button, Card, Failure, formatTime, Page, Query, session } from '$lib';

  const PAGE = 200;
  const WORTH_A_LOOK = /failed|recovery_/;

  let most = $state(PAGE);
  const trail = new Query(() => (void session.revision, api.recovery.audit_trail({ most })));

  /** What happened in one moment is shown together, in the order that it happened. */
  const moments = $derived.by(() => {
    const grouped: { at: number; entries: AuditEntry[] }[] = [];
    for (const entry of trail.value ?? []) {
      const last = grouped.at(-1);
      if (last?.at === entry.at) last.entries.unshift(entry);
      else grouped.push({ at: entry.at, entries: [entry] });
    }
    return grouped;
  });
</script>

<Page
  title="Audit trail"
  description="Security events, kept inside the vault. If one was not you, change your master password and check the ways in."
>
  <Failure error={trail.error} />
  {#if trail.value}
    <Card>
      {#each moments as { at, entries }, index (index)}
        <div class="moment">
          <span class="small muted">{formatTime(at)}</span>
          <ul>
            {#each entries as { event, text }, place (place)}
              <li>
                {#if WORTH_A_LOOK.test(event)}<TriangleAlert size={14} color="var(--warning)" />{/if}
                {text}
              </li>
            {/each}
          </ul>
        </div>
      {/each}
    </Card>
    {#if trail.value.length >= most}<Button onclick={() => (most += PAGE)}>Show earlier events</Button>{/if}
  {/if}
</Page>

<style>
  .moment {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    gap: var(--space-1) var(--space-4);
    padding: var(--space-3) var(--space-4);
  }

  span {
    width: 11rem;
    font-variant-numeric: tabular-nums;
  }

  ul {
    display: grid;
    flex: 1 1 14rem;
    gap: var(--space-1);
    padding: 0;
    list-style: none;
    overflow-wrap: anywhere;
  }

  li :global(svg) {
    vertical-align: -2px;
  }
</style>
