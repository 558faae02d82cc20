<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import Kbd from './Kbd.svelte';
  import Spinner from './Spinner.svelte';

  interface Props extends HTMLButtonAttributes {
    variant?: 'primary' | 'secondary' | 'ghost' | 'danger' | 'link';
    size?: 'small' | 'medium' | 'large';
    icon?: LucideIcon;
    /** Shown beside the label. */
    shortcut?: string;
    busy?: boolean;
    wide?: boolean;
  }

  let {
    variant = 'secondary',
    size = 'medium',
    type = 'button',
    icon: Icon,
    shortcut,
    busy = false,
    wide = false,
    disabled,
    children,
    ...rest
  }: Props = $props();
</script>

<button {...rest} {type} class={[variant, size, { wide, busy }]} disabled={disabled || busy}>
  {#if busy}<Spinner size={14} />{:else if Icon}<Icon size={16} />{/if}
  {@render children?.()}
  {#if shortcut}<span class="shortcut" aria-hidden="true"><Kbd keys={shortcut} /></span>{/if}
</button>

<style>
  button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    max-width: 100%;
    min-height: var(--control-height);
    padding: 0 0.875rem;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
  }

  button:disabled:not(.busy) {
    opacity: 0.5;
  }

  .small {
    min-height: 1.875rem;
    padding: 0 0.625rem;
  }

  .large {
    min-height: 2.625rem;
    padding: 0 var(--space-5);
  }

  .wide {
    width: 100%;
  }

  .primary {
    background: var(--accent);
    color: var(--on-accent);
  }

  .primary:enabled:hover {
    background: var(--accent-hover);
  }

  .secondary,
  .danger {
    border-color: color-mix(in srgb, var(--border-strong) 50%, transparent);
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow);
  }

  .secondary:enabled:hover,
  .ghost:enabled:hover {
    background: var(--hover);
  }

  .danger {
    color: var(--danger);
  }

  .danger:enabled:hover {
    background: var(--danger-soft);
  }

  .link {
    min-height: 1.5rem;
    padding: 0;
    color: var(--accent);
  }

  .link:enabled:hover {
    text-decoration: underline;
  }

  .shortcut {
    display: flex;
  }

  @media (width < 60rem) {
    .shortcut {
      display: none;
    }
  }
</style>
