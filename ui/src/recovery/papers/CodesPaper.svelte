<script lang="ts">
  import Acknowledge from './Acknowledge.svelte';
  import type { PaperProps } from './paper';
  import PaperButtons from './PaperButtons.svelte';

  let { codes, ...navigation }: PaperProps & { codes: string[] } = $props();
</script>

<p>
  A code goes with your recovery key or trustees when a further factor is asked for, and works once. Keep the
  list apart from your recovery kit, and not in your vault.
</p>
<ul class="mono" aria-label="One-time codes">
  {#each codes as code (code)}<li>{code}</li>{/each}
</ul>
<PaperButtons paper={{ kind: 'codes' }} />
<Acknowledge label="I have saved these codes" {...navigation} />

<style>
  ul {
    columns: 8rem 2;
    padding: var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-lg);
    background: var(--surface);
    font-size: var(--text-lg);
    font-weight: 600;
    line-height: 1.75;
    list-style: none;
    text-align: center;
    cursor: text;
  }
</style>
