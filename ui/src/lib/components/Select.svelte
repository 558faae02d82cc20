<script lang="ts" generics="T">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Labelled, { type LabelProps } from './Labelled.svelte';

  interface Props extends LabelProps {
    value: T;
    options: readonly { value: T; label: string }[];
    disabled?: boolean;
    onchange?: (value: T) => unknown;
  }

  let { value = $bindable(), options, disabled, onchange, ...labelling }: Props = $props();

  function choose(chosen: T) {
    value = chosen;
    onchange?.(chosen);
  }
</script>

<Labelled {...labelling}>
  {#snippet control(wiring)}
    <select {...wiring} {disabled} bind:value={() => value, choose}>
      {#each options as option (option.value)}
        <option value={option.value}>{option.label}</option>
      {/each}
    </select>
    <span><ChevronDown size={16} /></span>
  {/snippet}
</Labelled>

<style>
  select {
    padding-right: var(--space-6) !important;
    appearance: none;
  }

  span {
    position: absolute;
    right: var(--space-2);
    display: flex;
    color: var(--text-muted);
    pointer-events: none;
  }
</style>
