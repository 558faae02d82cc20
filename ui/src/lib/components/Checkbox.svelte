<script lang="ts">
  interface Props {
    label: string;
    checked?: boolean;
    disabled?: boolean;
    onchange?: (checked: boolean) => unknown;
  }

  let { label, checked = $bindable(false), disabled, onchange }: Props = $props();
</script>

<label>
  <input
    type="checkbox"
    {disabled}
    bind:checked
    onchange={(event) => onchange?.(event.currentTarget.checked)}
  />
  {label}
</label>

<style>
  label {
    display: flex;
    gap: var(--space-2);
    min-height: 1.5rem;
    padding-top: 0.125rem;
  }

  input {
    flex: none;
    width: 1rem;
    height: 1rem;
    margin-top: 0.125rem;
  }
</style>
