<script lang="ts">
  import FileOutput from '@lucide/svelte/icons/file-output';
  import { onMount } from 'svelte';
  import { api, attempt, Button, Failure, listen, nav, Page, toast } from '$lib';
  import DropZone from './DropZone.svelte';
  import EncodingChoice from './EncodingChoice.svelte';
  import { ImportFlow } from './flow.svelte';
  import ImportDone from './ImportDone.svelte';
  import Preview from './Preview.svelte';
  import type { Progress } from './progress';
  import SourceGuide from './SourceGuide.svelte';
  import SourcePassword from './SourcePassword.svelte';

  const flow = new ImportFlow();

  function openDropped(files: number) {
    if (files === 1) void flow.open(() => api.transfer.take_dropped_file());
    else toast('Drop one file at a time.');
  }

  onMount(() => {
    void attempt(async () => (flow.outcome ??= (await api.transfer.last_import()) ?? undefined));
    return () => void api.transfer.forget_file();
  });
  onMount(() => listen('file-dropped', openDropped));
  onMount(() => listen<Progress>('import-progress', (progress) => (flow.progress &&= progress)));
</script>

<Page title="Import" description="Bring your passwords from a browser or another manager.">
  {#snippet actions()}
    {#if !flow.fileName && !flow.outcome}
      <Button icon={FileOutput} onclick={() => nav.openSettings('export')}>Export instead</Button>
    {/if}
  {/snippet}

  {#if flow.outcome}
    <ImportDone outcome={flow.outcome} ondone={() => flow.startOver()} />
  {:else if flow.preview}
    <Preview {flow} preview={flow.preview} />
  {:else if flow.needs}
    <SourcePassword {flow} />
  {:else}
    <Failure error={flow.reading.error} />
    {#if flow.reading.error?.code === 'file_encoding'}<EncodingChoice {flow} />{/if}
    <DropZone
      reading={flow.reading.busy ? flow.fileName : undefined}
      onchoose={() => flow.open(() => api.transfer.choose_file())}
    />
    <SourceGuide />
  {/if}
</Page>
