<script lang="ts">
  import FileInput from '@lucide/svelte/icons/file-input';
  import { onMount } from 'svelte';
  import { Button, listen, Spinner } from '$lib';

  /** `reading` is the name of the file being read. */
  let { reading, onchoose }: { reading?: string; onchoose: () => unknown } = $props();
  let hovered = $state(false);

  onMount(() => listen<boolean>('file-hovering', (hovering) => (hovered = hovering)));
</script>

<div class="zone" class:hovered>
  {#if reading}
    <span class="icon"><Spinner size={24} label="Reading the file" /></span>
    <h2>Reading {reading}…</h2>
    <p class="muted">Nothing is added until you have seen a preview.</p>
  {:else}
    <span class="icon"><FileInput size={24} /></span>
    <h2>Drop an export file here</h2>
    <p class="muted">Sparekey works out the format, and shows a preview before it adds anything.</p>
    <Button variant="primary" onclick={() => onchoose()}>Choose a file…</Button>
  {/if}
</div>

<style>
  .zone {
    display: grid;
    place-content: center;
    place-items: center;
    gap: var(--space-3);
    min-height: 15rem;
    padding: var(--space-5);
    border: 1.5px dashed var(--border-strong);
    border-radius: var(--radius-lg);
    background: var(--sunken);
    text-align: center;
  }

  .hovered {
    border-color: var(--accent);
    background: var(--accent-soft);
  }

  .icon {
    display: grid;
    place-items: center;
    width: 3rem;
    height: 3rem;
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
