<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import Folder from '@lucide/svelte/icons/folder';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Tag from '@lucide/svelte/icons/tag';
  import type { ItemView } from '$generated/vault';
  import { api, attempt, Badge, Card, formatSize, IconButton, Row, toast } from '$lib';
  import { KEYS } from '../app/keys';
  import CodeRow from './CodeRow.svelte';
  import FieldRow from './FieldRow.svelte';

  let { item, revision, revealAll }: { item: ItemView; revision: string | null; revealAll: boolean } =
    $props();
  const source = $derived({ id: item.id, revision });
  const expired = $derived(
    item.expires !== '' && new Date(`${item.expires}T23:59:59`).getTime() < Date.now(),
  );

  async function saveAttachment(attachment: string) {
    if (await api.vault.save_attachment({ ...source, attachment }))
      toast('Saved. That copy is not protected.');
  }
</script>

{#if item.fields.length > 0 || item.hasCode}
  <Card>
    {#each item.fields as field (JSON.stringify(field.part))}
      {@const key = revision
        ? undefined
        : field.role && KEYS[field.role === 'secret' ? 'copySecret' : 'copyUsername']}
      <FieldRow {source} {field} {revealAll} shortcut={key?.shortcut} />
    {/each}
    {#if item.hasCode}<CodeRow {source} />{/if}
  </Card>
{/if}

{#if item.websites.length > 0}
  <Card>
    {#each item.websites as text, index (index)}
      <FieldRow {source} field={{ part: { part: 'website', index }, label: 'Website', text, role: null }}>
        <IconButton
          icon={ExternalLink}
          label="Open in the browser"
          shortcut={index === 0 ? KEYS.openWebsite.shortcut : undefined}
          onclick={() => attempt(() => api.vault.open_website({ ...source, index }))}
        />
      </FieldRow>
    {/each}
  </Card>
{/if}

{#if item.notes}
  <Card>
    <div class="notes">
      <div class="label muted">Notes</div>
      <p>{item.notes}</p>
    </div>
  </Card>
{/if}

{#if item.attachments.length > 0}
  <Card>
    {#each item.attachments as { id, name, size } (id)}
      <Row icon={Paperclip} title={name} description={formatSize(size)}>
        <IconButton icon={Download} label="Save {name}" onclick={() => attempt(() => saveAttachment(id))} />
      </Row>
    {/each}
  </Card>
{/if}

{#if item.folder || item.tags.length > 0 || item.expires}
  <div class="cluster">
    {#if item.folder}<Badge><Folder size={12} />{item.folder}</Badge>{/if}
    {#each item.tags as tag, index (index)}<Badge tone="accent"><Tag size={12} />{tag}</Badge>{/each}
    {#if item.expires}
      <Badge tone={expired ? 'danger' : 'neutral'}>{expired ? 'Expired' : 'Expires'} {item.expires}</Badge>
    {/if}
  </div>
{/if}

<style>
  .notes {
    padding: 0.625rem var(--space-4);
  }

  .label {
    font-size: var(--text-xs);
  }

  p {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
    cursor: text;
  }
</style>
