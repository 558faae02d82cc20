<!-- @component The label, box and note that every kind of input shares. -->
<script lang="ts" module>
  export interface LabelProps {
    label: string;
    hideLabel?: boolean;
    hint?: string;
    error?: string;
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte';

  type Wiring = { id: string; 'aria-invalid': boolean; 'aria-describedby': string | undefined };

  let { label, hideLabel, hint, error, control }: LabelProps & { control: Snippet<[Wiring]> } = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id} class:visually-hidden={hideLabel}>{label}</label>
  <div class="box" class:invalid={error}>
    {@render control({
      id,
      'aria-invalid': !!error,
      'aria-describedby': error || hint ? `${id}-note` : undefined,
    })}
  </div>
  {#if error}
    <p id="{id}-note" class="small error" role="alert">{error}</p>
  {:else if hint}
    <p id="{id}-note" class="small muted">{hint}</p>
  {/if}
</div>

<style>
  .field {
    position: relative;
    display: flex;
    flex-direction: column;
    gap: 0.3125rem;
    min-width: 0;
    text-align: start;
  }

  label {
    font-size: var(--text-sm);
    font-weight: 500;
    overflow-wrap: anywhere;
  }

  .box {
    position: relative;
    display: flex;
    align-items: center;
    padding-right: 0.125rem;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface);
  }

  .box:focus-within {
    border-color: var(--accent);
    box-shadow: 0 0 0 1px var(--accent);
  }

  .box.invalid {
    border-color: var(--danger);
  }

  .box.invalid:focus-within {
    box-shadow: 0 0 0 1px var(--danger);
  }

  .box > :global(:is(input, textarea, select)) {
    flex: 1;
    width: 100%;
    min-width: 0;
    min-height: calc(var(--control-height) - 2px);
    padding: 0.375rem 0.625rem;
    border: 0;
    outline: 0;
    background: none;
    resize: vertical;
  }

  .box > :global(:disabled) {
    color: var(--text-muted);
  }

  .error {
    color: var(--danger);
    overflow-wrap: anywhere;
  }
</style>
