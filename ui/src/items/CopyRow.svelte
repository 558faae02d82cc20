<!-- @component A labelled value that is copied by clicking it. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import type { Snippet } from 'svelte';
  import { attempt, Kbd } from '$lib';

  interface Props {
    label: string;
    shortcut?: string;
    oncopy: () => Promise<unknown>;
    children: Snippet;
    tools?: Snippet;
  }

  let { label, shortcut, oncopy, children, tools }: Props = $props();
  const id = $props.id();
</script>

<div class="row">
  <div class="words">
    <span class="label muted">{label}</span>
    <span {id} class="value">{@render children()}</span>
  </div>
  {#if shortcut}<span class="shortcut muted"><Kbd keys={shortcut} /></span>{/if}
  <button type="button" aria-label="Copy {label}" aria-describedby={id} onclick={() => attempt(oncopy)}>
    <Copy size={16} />
  </button>
  <div class="tools">{@render tools?.()}</div>
</div>

<style>
  .row {
    position: relative;
    display: flex;
    align-items: center;
    padding: 0.625rem var(--space-2) 0.625rem var(--space-4);
  }

  .row:hover {
    background: var(--sunken);
  }

  .words {
    display: grid;
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  .label {
    font-size: var(--text-xs);
  }

  .value {
    white-space: pre-wrap;
  }

  button {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.875rem;
    height: 1.875rem;
    border-radius: var(--radius-sm);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  /* The whole row is the button's target. */
  button::after {
    position: absolute;
    inset: 0;
    content: '';
  }

  .row:not(:hover, :focus-within) > :is(.shortcut, button) > :global(*) {
    visibility: hidden;
  }

  .shortcut,
  .tools {
    display: flex;
    align-items: center;
  }

  .tools {
    position: relative;
  }

  @media (width < 60rem) {
    .shortcut {
      display: none;
    }
  }
</style>
