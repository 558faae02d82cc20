<!-- @component A titled group. Its children are divided by lines, like Rows, unless it is `padded`. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title?: string;
    description?: string;
    padded?: boolean;
    children: Snippet;
  }

  let { title, description, padded, children }: Props = $props();
</script>

<section class="stack tight">
  {#if title}
    <div>
      <h2>{title}</h2>
      {#if description}<p class="small muted">{description}</p>{/if}
    </div>
  {/if}
  <div class={['card', padded ? 'padded stack' : 'rows']}>{@render children()}</div>
</section>

<style>
  h2 {
    font-size: var(--text-md);
    line-height: 1.6;
  }

  .card {
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--surface);
  }

  .padded {
    padding: var(--space-4);
  }

  .rows {
    overflow: hidden;
  }

  .rows > :global(:not(:first-child)) {
    border-top: 1px solid var(--border);
  }
</style>
