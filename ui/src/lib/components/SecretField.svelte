<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import Field, { type FieldProps } from './Field.svelte';
  import IconButton from './IconButton.svelte';

  let {
    value = $bindable(''),
    shown = $bindable(false),
    trailing: more,
    ...rest
  }: FieldProps & { shown?: boolean } = $props();
  let field = $state<Field>();
  let capsLock = $state(false);

  export function focus() {
    field?.focus();
  }

  function watchCapsLock(event: KeyboardEvent) {
    // On Linux the key's own press reports "on" whichever way it switches.
    const switched = event.key === 'CapsLock' && navigator.userAgent.includes('Linux');
    capsLock = switched ? !capsLock : event.getModifierState('CapsLock');
  }
</script>

<Field
  {...rest}
  type={shown ? 'text' : 'password'}
  mono={shown && value !== ''}
  bind:value
  bind:this={field}
  onkeydowncapture={watchCapsLock}
  onfocusout={() => (capsLock = false)}
>
  {#snippet trailing()}
    {#if capsLock}<span class="caps" role="status">Caps Lock is on</span>{/if}
    <IconButton
      icon={shown ? EyeOff : Eye}
      label={shown ? 'Hide' : 'Show'}
      onclick={() => (shown = !shown)}
    />
    {@render more?.()}
  {/snippet}
</Field>

<style>
  .caps {
    flex: none;
    margin-right: var(--space-1);
    padding: 0.125rem var(--space-2);
    border-radius: var(--radius-sm);
    background: var(--warning-soft);
    color: var(--warning);
    font-size: var(--text-xs);
  }
</style>
