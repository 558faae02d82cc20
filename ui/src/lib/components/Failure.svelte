<!-- @component The error of a Task or Query, if it has one. -->
<script lang="ts">
  import Banner from './Banner.svelte';

  let { error }: { error: Error | undefined } = $props();
</script>

{#if error}
  <!-- In a small window it can appear below the fold. -->
  <div {@attach (shown) => shown.scrollIntoView({ block: 'nearest' })}>
    <Banner tone="danger">{error.message}</Banner>
  </div>
{/if}
