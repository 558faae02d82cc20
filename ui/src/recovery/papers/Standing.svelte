<!-- @component Says whether the papers on show work already. -->
<script lang="ts">
  import type { NewPapers } from '$generated/recovery';
  import { Banner } from '$lib';
  import { standingOf } from './standing.svelte';

  let { shown }: { shown: NewPapers } = $props();
  const { title, text } = $derived(standingOf(shown));
</script>

<Banner tone={shown.workAlready ? 'success' : 'info'}>
  <p>
    <strong>{title}.</strong>
    {text}
    {#if shown.endRecovery && shown.isSaved}Your new master password is set.{/if}
  </p>
</Banner>
