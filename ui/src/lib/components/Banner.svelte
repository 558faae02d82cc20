<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, danger: CircleAlert };

  interface Props {
    tone?: keyof typeof ICONS;
    title?: string;
    children?: Snippet;
    actions?: Snippet;
  }

  let { tone = 'info', title, children, actions }: Props = $props();
  const Icon = $derived(ICONS[tone]);
</script>

<div class="banner {tone}" role={tone === 'danger' ? 'alert' : 'status'}>
  <span class="icon"><Icon size={16} /></span>
  <div class="content">
    <div class="words">
      {#if title}<p><strong>{title}</strong></p>{/if}
      {@render children?.()}
    </div>
    {#if actions}<div class="cluster">{@render actions()}</div>{/if}
  </div>
</div>

<style>
  .banner {
    --tone: var(--accent);
    display: flex;
    gap: 0.625rem;
    padding: 0.625rem var(--space-3);
    border: 1px solid color-mix(in srgb, var(--tone) 22%, transparent);
    border-radius: var(--radius);
    background: var(--accent-soft);
    text-align: start;
  }

  .success {
    --tone: var(--success);
    background: var(--success-soft);
  }

  .warning {
    --tone: var(--warning);
    background: var(--warning-soft);
  }

  .danger {
    --tone: var(--danger);
    background: var(--danger-soft);
  }

  .icon {
    display: flex;
    padding-top: 0.125rem;
    color: var(--tone);
  }

  .content {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    align-items: flex-start;
    gap: var(--space-2) var(--space-4);
    min-width: 0;
  }

  .words {
    flex: 1 1 18rem;
    min-width: 0;
    overflow-wrap: anywhere;
  }
</style>
