<!-- @component A switch alone, named by `label`; put it in a Row for a visible title. -->
<script lang="ts">
  import { Switch } from 'bits-ui';

  interface Props {
    label: string;
    checked?: boolean;
    disabled?: boolean;
    onchange?: (checked: boolean) => unknown;
  }

  let { label, checked = $bindable(false), disabled, onchange }: Props = $props();
</script>

<Switch.Root bind:checked {disabled} onCheckedChange={onchange} aria-label={label}>
  {#snippet child({ props })}<button {...props} type="button"><span></span></button>{/snippet}
</Switch.Root>

<style>
  button {
    flex: none;
    width: 2.5rem;
    height: 1.5rem;
    padding: 0.1875rem;
    border-radius: 1rem;
    background: var(--border-strong);
  }

  button:disabled {
    opacity: 0.5;
  }

  span {
    display: block;
    width: 1.125rem;
    height: 1.125rem;
    border-radius: 50%;
    background: var(--background);
    transition: translate 0.12s;
  }

  button[aria-checked='true'] {
    background: var(--accent);
  }

  button[aria-checked='true'] span {
    translate: 1rem;
  }
</style>
