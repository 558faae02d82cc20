<script lang="ts">
  import { onMount } from 'svelte';
  import type { CodeSent } from '$generated/guardian';
  import { api, Button, Field, formatRelative, Task, toast } from '$lib';
  import type { StepProps } from '../../recovery/extension';
  import { Ticker } from '../live.svelte';
  import CodeField from '../mail/CodeField.svelte';

  let { ondone }: StepProps = $props();
  let address = $state('');
  let code = $state('');
  let sent = $state.raw<CodeSent>();
  let addressField = $state<Field>();
  const task = new Task();
  const ticker = new Ticker();
  const hint = $derived(
    sent && ticker.now < sent.expiresAt
      ? `It expires ${formatRelative(sent.expiresAt)}.`
      : 'It has expired. Send a new one.',
  );

  onMount(() => addressField?.focus());

  async function send() {
    const isResend = !!sent;
    sent = await api.guardian.send_code({ address });
    code = '';
    if (isResend) toast('A new code was sent, and the earlier one no longer works');
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    void task.run(sent ? () => api.guardian.redeem_code({ code }).then(ondone) : send);
  }
</script>

<form class="stack" onsubmit={submit}>
  {#if sent}
    <p>A code is on its way to <strong>{address.trim()}</strong>. Look in the spam folder too.</p>
    <CodeField bind:value={code} {hint} error={task.error?.message} />
    <Button type="submit" variant="primary" size="large" wide busy={task.busy} disabled={!code}>
      Continue
    </Button>
    <Button variant="link" onclick={() => task.run(send)}>Send a new code</Button>
  {:else}
    <p>Type the address that you confirmed for this vault, and Sparekey sends a code to it.</p>
    <Field
      bind:this={addressField}
      label="Email address"
      inputmode="email"
      bind:value={address}
      error={task.error?.message}
    />
    <Button type="submit" variant="primary" size="large" wide busy={task.busy} disabled={!address}>
      Send code
    </Button>
  {/if}
</form>
