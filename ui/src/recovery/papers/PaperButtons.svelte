<!-- @component Prints or saves a sheet, and says what became of it. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Printer from '@lucide/svelte/icons/printer';
  import type { Snippet } from 'svelte';
  import type { Paper, SavedPaper } from '$generated/recovery';
  import { api, Banner, Button, Failure, Select, Task } from '$lib';

  interface Props {
    paper: Paper;
    /** Tells these buttons from others on the screen. */
    subject?: string;
    /** Shown before the buttons. */
    children?: Snippet;
  }

  let { paper, subject, children }: Props = $props();
  let printers = $state<string[]>();
  let printer = $state('');
  let printed = $state(false);
  let saved = $state<SavedPaper | null>(null);
  const printing = new Task();
  const saving = new Task();
  const size = $derived(subject ? 'small' : 'medium');

  async function choosePrinter() {
    printers = await api.recovery.printers();
    printer = printers[0] ?? '';
  }

  async function print() {
    await api.recovery.print_paper({ paper, printer });
    [printed, printers] = [true, undefined];
  }

  async function save() {
    printing.error = undefined;
    saved = (await api.recovery.save_paper({ paper })) ?? saved;
  }
</script>

<div class="stack tight">
  <div class="cluster">
    {@render children?.()}
    <Button
      {size}
      icon={Printer}
      aria-label={subject && `Print ${subject}`}
      busy={printing.busy && !printers}
      onclick={() => printing.run(choosePrinter)}
    >
      Print
    </Button>
    <Button
      {size}
      icon={Download}
      aria-label={subject && `Save PDF of ${subject}`}
      busy={saving.busy}
      onclick={() => saving.run(save)}
    >
      Save PDF
    </Button>
  </div>
  {#if printers}
    <div class="printer">
      <Select
        label="Printer"
        options={printers.map((name) => ({ value: name, label: name }))}
        bind:value={printer}
      />
      <Button busy={printing.busy} onclick={() => printing.run(print)}>Send to printer</Button>
    </div>
    <p class="small muted">A shared or office printer may keep a copy. Use one that you trust.</p>
  {/if}
  <Failure error={saving.error ?? printing.error} />
  {#if printed}<p class="small outcome" role="status">
      Sent to the printer. Check that it came out whole.
    </p>{/if}
  {#if saved?.besideVault}
    <Banner tone="warning" title="That is the folder your vault is in">
      Whoever gets the folder would get both. Move {saved.path} somewhere else.
    </Banner>
  {:else if saved}
    <p class="small outcome" role="status">Saved as {saved.path}</p>
  {/if}
  {#if saved?.renamed}
    <p class="small muted">
      The file that had the name you chose was left as it is, since it may hold papers that still work.
    </p>
  {/if}
</div>

<style>
  .printer {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: end;
    gap: var(--space-2);
  }

  .outcome {
    color: var(--success);
    overflow-wrap: anywhere;
  }
</style>
