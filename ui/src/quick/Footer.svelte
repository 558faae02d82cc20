<script lang="ts">
  import type { Hit } from '$generated/quick';
  import Kbd from '$lib/components/Kbd.svelte';
  import { type Action, COPY_SECRET, COPYING, OPEN, TYPING } from './actions';

  let { hit, onaction }: { hit: Hit | undefined; onaction: (action: Action) => unknown } = $props();
</script>

{#snippet button(action: Action)}
  <button type="button" disabled={!hit || !action.applies(hit)} onclick={() => onaction(action)}>
    {(action === COPY_SECRET && hit?.secretLabel) || action.title}
    <span aria-hidden="true"><Kbd keys={action.shortcut} /></span>
  </button>
{/snippet}

<footer class="small">
  <div role="group" aria-label="Copy">
    <span class="verb muted">Copy</span>
    {#each COPYING as action (action)}{@render button(action)}{/each}
  </div>
  <div role="group" aria-label="Type">
    <span class="verb muted">Type</span>
    {#each TYPING as action (action)}{@render button(action)}{/each}
  </div>
  <div class="open">{@render button(OPEN)}</div>
</footer>

<style>
  footer {
    display: grid;
    grid-template-columns: 1fr auto;
    align-items: center;
    padding: var(--space-1) var(--space-2) var(--space-1) var(--space-4);
    border-top: 1px solid var(--border);
    background: var(--sunken);
  }

  div {
    display: flex;
    grid-column: 1;
    align-items: center;
  }

  .open {
    grid-area: 2 / 2;
  }

  .verb {
    width: 2.5rem;
  }

  button {
    display: flex;
    align-items: center;
    gap: 0.375rem;
    height: 1.625rem;
    padding: 0 var(--space-2);
    border-radius: var(--radius-sm);
    white-space: nowrap;
  }

  button span {
    display: flex;
    color: var(--text-muted);
  }

  button:enabled:hover {
    background: var(--hover);
  }

  button:disabled {
    opacity: 0.5;
  }
</style>
