<script lang="ts">
  import FileText from '@lucide/svelte/icons/file-text';
  import type { ImportPreview } from '$generated/transfer';
  import { Banner, Button, Card, Failure, formatCount, plural, Row } from '$lib';
  import Columns from './Columns.svelte';
  import EncodingChoice from './EncodingChoice.svelte';
  import type { ImportFlow } from './flow.svelte';
  import Notices from './Notices.svelte';
  import PreviewItems from './PreviewItems.svelte';
  import ProgressBar from './ProgressBar.svelte';

  let { flow, preview }: { flow: ImportFlow; preview: ImportPreview } = $props();
  let wantsColumns = $state(false);

  const isUnclear = $derived(preview.table?.isClear === false);
  const showsColumns = $derived(wantsColumns || preview.format === 'CSV');
  const summary = $derived(
    [
      preview.format,
      ...preview.kinds.map(({ name, count }) => `${name}: ${formatCount(count)}`),
      preview.attachments > 0 && plural(preview.attachments, 'attachment'),
      preview.trashed > 0 && `${formatCount(preview.trashed)} for the trash`,
      preview.duplicates > 0 && `${plural(preview.duplicates, 'duplicate')} to skip`,
    ].filter(Boolean),
  );
</script>

<Card>
  <Row icon={FileText} title={flow.fileName ?? ''} description={summary.join(' · ')}>
    {#if preview.table && !showsColumns}
      <Button size="small" onclick={() => (wantsColumns = true)}>Change columns</Button>
    {/if}
  </Row>
</Card>

{#if isUnclear}
  <Banner tone="warning" title="Which column holds the passwords?">
    Sparekey does not know this table’s headings. Say what each column holds.
  </Banner>
{:else if preview.new === 0 && preview.duplicates > 0}
  <Banner tone="success">Everything in this file is already in your vault.</Banner>
{/if}
<Notices title="Before you import" notices={preview.warnings} />
{#if preview.guessedEncoding || flow.settings.encoding}<EncodingChoice {flow} />{/if}
{#if preview.table && showsColumns}<Columns {flow} table={preview.table} />{/if}
{#if preview.items.length > 0 && !isUnclear}
  <PreviewItems items={preview.items} total={preview.new} />
{/if}

<footer class="stack tight">
  <Failure error={flow.importing.error} />
  <div class="actions">
    {#if flow.progress}
      {@const { done, total } = flow.progress}
      <ProgressBar
        label={done < total ? `Adding ${formatCount(done)} of ${formatCount(total)}…` : 'Saving the vault…'}
        {done}
        {total}
      />
    {/if}
    <Button disabled={flow.importing.busy} onclick={() => flow.startOver()}>Cancel</Button>
    <Button
      variant="primary"
      busy={flow.importing.busy || flow.reading.busy}
      disabled={isUnclear || preview.new === 0}
      onclick={() => flow.import()}
    >
      Import {plural(preview.new, 'item')}
    </Button>
  </div>
</footer>

<style>
  footer {
    position: sticky;
    bottom: 0;
    padding-block: var(--space-3);
    background: var(--background);
  }
</style>
