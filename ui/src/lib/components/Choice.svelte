<!-- @component One of a few options, each with room for an explanation. -->
<script lang="ts" generics="T">
  interface Props {
    label: string;
    hideLabel?: boolean;
    value: T;
    options: readonly { value: T; label: string; description?: string; disabled?: boolean }[];
    onchange?: (value: T) => unknown;
  }

  let { label, hideLabel, value = $bindable(), options, onchange }: Props = $props();
  const name = $props.id();
</script>

<fieldset>
  <legend class:visually-hidden={hideLabel}>{label}</legend>
  <div class="options">
    {#each options as option (option.value)}
      <label class:chosen={option.value === value} class:disabled={option.disabled}>
        <input
          type="radio"
          {name}
          value={option.value}
          disabled={option.disabled}
          aria-label={option.label}
          bind:group={value}
          onchange={() => onchange?.(option.value)}
        />
        <span>
          <span class="title">{option.label}</span>
          {#if option.description}<span class="small muted">{option.description}</span>{/if}
        </span>
      </label>
    {/each}
  </div>
</fieldset>

<style>
  legend {
    margin-bottom: 0.3125rem;
    padding: 0;
    font-size: var(--text-sm);
    font-weight: 500;
  }

  .options {
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--surface);
  }

  label {
    display: flex;
    gap: var(--space-3);
    padding: 0.625rem var(--space-3);
  }

  label + label {
    border-top: 1px solid var(--border);
  }

  label > span {
    display: grid;
  }

  .chosen {
    background: var(--accent-soft);
  }

  .disabled {
    opacity: 0.6;
  }

  .title {
    font-weight: 500;
  }

  input {
    flex: none;
    width: 1rem;
    height: 1rem;
    margin-top: 0.125rem;
  }
</style>
