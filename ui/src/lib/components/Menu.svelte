<script lang="ts" module>
  import type { LucideIcon } from '@lucide/svelte';

  export interface MenuEntry {
    title: string;
    icon: LucideIcon;
    shortcut?: string;
    danger?: boolean;
    run: () => unknown;
  }
</script>

<script lang="ts">
  import { DropdownMenu } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import Kbd from './Kbd.svelte';

  interface Props {
    entries: MenuEntry[];
    open?: boolean;
    align?: 'start' | 'end';
    /** A button with the given properties spread on it. */
    trigger: Snippet<[Record<string, unknown>]>;
  }

  let { entries, open = $bindable(false), align = 'end', trigger }: Props = $props();
  let chosen: MenuEntry | undefined;

  function choose(entry: MenuEntry) {
    chosen = entry;
    entry.run();
  }

  // The chosen action may have put the focus somewhere better than the menu's button.
  function keepFocus(event: Event) {
    if (chosen && document.activeElement?.matches('input, textarea')) event.preventDefault();
    chosen = undefined;
  }
</script>

<DropdownMenu.Root bind:open>
  <DropdownMenu.Trigger>
    {#snippet child({ props })}{@render trigger(props)}{/snippet}
  </DropdownMenu.Trigger>
  <DropdownMenu.Portal>
    <DropdownMenu.Content
      class="menu"
      {align}
      sideOffset={4}
      collisionPadding={8}
      preventScroll={false}
      onCloseAutoFocus={keepFocus}
    >
      {#each entries as entry, index (index)}
        <DropdownMenu.Item class={['menu-entry', { danger: entry.danger }]} onSelect={() => choose(entry)}>
          <entry.icon size={16} />
          <span>{entry.title}</span>
          {#if entry.shortcut}<Kbd keys={entry.shortcut} />{/if}
        </DropdownMenu.Item>
      {/each}
    </DropdownMenu.Content>
  </DropdownMenu.Portal>
</DropdownMenu.Root>

<style>
  :global(.menu) {
    z-index: 20;
    min-width: 13rem;
    max-height: var(--bits-floating-available-height);
    padding: var(--space-1);
    overflow-y: auto;
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow-lg);
  }

  :global(.menu-entry) {
    display: flex;
    align-items: center;
    gap: 0.625rem;
    padding: 0.375rem 0.625rem;
    border-radius: var(--radius-sm);
    color: var(--text-muted);
  }

  :global(.menu-entry[data-highlighted]) {
    background: var(--accent-soft);
    color: var(--accent);
  }

  span {
    flex: 1;
    padding-right: var(--space-3);
    color: var(--text);
  }

  :global(.menu-entry.danger),
  :global(.menu-entry.danger) span {
    color: var(--danger);
  }
</style>
