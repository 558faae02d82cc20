<script lang="ts">
  import { onMount } from 'svelte';
  import { Field } from '$lib';

  let { value = $bindable(), hint, error }: { value: string; hint?: string; error?: string } = $props();
  let field = $state<Field>();

  onMount(() => field?.focus());
</script>

<Field
  bind:this={field}
  label="Email code"
  mono
  inputmode="numeric"
  autocomplete="one-time-code"
  placeholder="6 digits"
  bind:value
  {hint}
  {error}
  data-autofocus
/>
