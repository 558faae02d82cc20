<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { QuickUnlockMethod } from '$generated/desktop';
  import {
    api,
    Banner,
    Button,
    Choice,
    Dialog,
    Failure,
    plural,
    SecretField,
    Select,
    Task,
    toast,
  } from '$lib';
  import { METHODS } from './methods';

  let { initial = 'pin', onclose }: { initial?: QuickUnlockMethod; onclose: () => unknown } = $props();
  let method = $state(untrack(() => initial));
  let pin = $state('');
  let password = $state('');
  let days = $state(14);
  const task = new Task();

  const methods = (['pin', 'passkey', 'noPrompt'] as const).map((value) => ({ value, ...METHODS[value] }));
  const times = [1, 7, 14, 30, 90].map((value) => ({ value, label: plural(value, 'day') }));
  const isComplete = $derived(password !== '' && (method !== 'pin' || pin !== ''));
  const faultOf = (code: string) => (task.error?.code === code ? task.error.message : undefined);
  const pinFault = $derived(faultOf('pin_too_short'));
  const passwordFault = $derived(faultOf('wrong_password'));

  async function turnOn() {
    if (!isComplete) return;
    if (!(await task.run(() => api.desktop.enable_quick_unlock({ password, method, pin, days })))) return;
    toast('Quick unlock is on');
    onclose();
  }

  onDestroy(() => void api.desktop.cancel_passkey());
</script>

<Dialog title="Set up quick unlock" wide {onclose} onsubmit={turnOn}>
  <Choice label="How to unlock" hideLabel options={methods} bind:value={method} />
  <div class="pair">
    {#if method === 'pin'}
      <SecretField
        label="New PIN"
        hint="Four or more digits or letters."
        autofocus
        error={pinFault}
        bind:value={pin}
      />
    {/if}
    <Select label="Ends after" hint="So you don’t forget your password." options={times} bind:value={days} />
  </div>
  <SecretField label="Master password" error={passwordFault} bind:value={password} />
  {#if task.busy && method === 'passkey'}
    <Banner>Continue in your browser, which creates the passkey.</Banner>
  {:else if !pinFault && !passwordFault}
    <Failure error={task.error} />
  {/if}
  {#snippet actions()}
    <Button onclick={() => onclose()}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!isComplete}>Turn on</Button>
  {/snippet}
</Dialog>

<style>
  .pair {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    gap: var(--space-4);
  }
</style>
