<!-- @component Starts a ceremony in the browser, and shows the wait and any failure. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { api, attempt, Banner, Button, Failure, Task } from '$lib';
  import { FACTORS } from './factors';

  interface Props {
    label: string;
    variant?: 'primary' | 'secondary';
    disabled?: boolean;
    run: () => Promise<unknown>;
  }

  let { label, variant = 'primary', disabled, run }: Props = $props();
  const task = new Task();
  const cancel = () => attempt(() => api.recovery.cancel_passkey());

  export function start() {
    if (!disabled) void task.run(run);
  }

  onDestroy(() => task.busy && cancel());
</script>

{#if task.busy}
  <Banner title="Continue in your browser">
    A tab has opened there and asks for your passkey.
    {#snippet actions()}<Button size="small" onclick={cancel}>Stop waiting</Button>{/snippet}
  </Banner>
{:else}
  <Failure error={task.error?.code === 'passkey_cancelled' ? undefined : task.error} />
  <Button {variant} {disabled} size="large" wide icon={FACTORS.passkey.icon} onclick={start}>{label}</Button>
{/if}
