<script lang="ts">
  import { api, Failure, Query } from '$lib';
  import Generator from './Generator.svelte';

  /** With `onuse`, the result goes to a field instead of the clipboard. */
  let props: { onuse?: (password: string) => unknown; onclose: () => void } = $props();
  const lastRecipe = new Query(() => api.vault.recipe());
</script>

{#if lastRecipe.value}<Generator initial={lastRecipe.value} {...props} />{/if}
<Failure error={lastRecipe.error} />
