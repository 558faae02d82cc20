<script lang="ts">
  import { Dialog, Kbd } from '$lib';
  import { features } from './features';
  import { KEYS } from './keys';

  let { onclose }: { onclose: () => void } = $props();
</script>

<Dialog title="Keyboard shortcuts" description="To search, just start typing." wide {onclose}>
  <dl>
    {#each [...Object.values(KEYS), ...features.itemActions] as { title, shortcut } (title)}
      {#if shortcut}
        <div>
          <dt>{title}</dt>
          <dd class="muted"><Kbd keys={shortcut} /></dd>
        </div>
      {/if}
    {/each}
  </dl>
</Dialog>

<style>
  dl {
    columns: 14rem;
    column-gap: var(--space-6);
  }

  div {
    display: flex;
    justify-content: space-between;
    padding: var(--space-1) 0;
    break-inside: avoid;
  }
</style>
