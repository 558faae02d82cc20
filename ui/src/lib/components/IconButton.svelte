<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { keysOf } from '../shortcuts';

  interface Props extends HTMLButtonAttributes {
    icon: LucideIcon;
    label: string;
    shortcut?: string;
  }

  let { icon: Icon, label, shortcut, ...rest }: Props = $props();
  const title = $derived(shortcut ? `${label} (${keysOf(shortcut).join('+')})` : label);
</script>

<button type="button" aria-label={label} {title} {...rest}><Icon size={16} /></button>

<style>
  button {
    display: inline-grid;
    flex: none;
    place-items: center;
    width: 1.875rem;
    height: 1.875rem;
    border-radius: var(--radius-sm);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  button:enabled:hover {
    background: var(--hover);
    color: var(--text);
  }

  button:disabled {
    opacity: 0.5;
  }
</style>
