<!-- @component The error of a Task or Query, if it has one. -->
<script lang="ts">
  import Banner from './Banner.svelte';

  let { error }: { error: Error | undefined } = $props();
</script>

{#if error}<Banner tone="danger">{error.message}</Banner>{/if}
