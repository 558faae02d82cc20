<script lang="ts" module>
  import type { Snippet } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import type { LabelProps } from './Labelled.svelte';

  export interface FieldProps extends LabelProps, Omit<HTMLInputAttributes, 'children' | 'value'> {
    /** Always text, whatever `type` is. */
    value?: string;
    mono?: boolean;
    /** Makes it a text area of this many lines. */
    rows?: number;
    /** Buttons inside the box. */
    trailing?: Snippet;
  }
</script>

<script lang="ts">
  import { onMount } from 'svelte';
  import type { HTMLTextareaAttributes } from 'svelte/elements';
  import Labelled from './Labelled.svelte';

  let {
    value = $bindable(''),
    label,
    hideLabel,
    hint,
    error,
    mono,
    rows,
    trailing,
    autofocus,
    ...rest
  }: FieldProps = $props();
  let element = $state<HTMLInputElement | HTMLTextAreaElement>();

  // Spelling services and form history would otherwise be handed what is typed.
  const unassisted = { spellcheck: false, autocomplete: 'off', autocapitalize: 'off' } as const;

  export function focus() {
    element?.focus();
    element?.select();
  }

  onMount(() => {
    if (autofocus) element?.focus();
  });
</script>

<Labelled {label} {hideLabel} {hint} {error}>
  {#snippet control(wiring)}
    {#if rows}
      <textarea
        {...unassisted}
        {...wiring}
        {...rest as HTMLTextareaAttributes}
        class:mono
        {rows}
        bind:value
        bind:this={element}></textarea>
    {:else}
      <input
        {...unassisted}
        {...wiring}
        {...rest}
        class:mono
        data-autofocus={autofocus || undefined}
        bind:value={() => value, (typed) => (value = String(typed ?? ''))}
        bind:this={element}
      />
    {/if}
    {@render trailing?.()}
  {/snippet}
</Labelled>
