<script lang="ts">
  import { api, attempt, Banner, Button, Failure, Task } from '$lib';
  import type { StepProps } from '../../recovery/extension';
  import KeyPrompts from '../keys/KeyPrompts.svelte';

  let { ondone }: StepProps = $props();
  let inBrowser = $state(false);
  const task = new Task();

  function use(browser: boolean) {
    inBrowser = browser;
    void task.run(() => api.guardian.use_security_key({ inBrowser }).then(ondone));
  }
</script>

<div class="stack">
  <p>Use a USB key or Windows Hello here. For a passkey on your phone or in your browser, use the browser.</p>
  <KeyPrompts active={task.busy} />
  <Failure error={task.error} />
  {#if task.busy}
    {#if inBrowser}<Banner>Continue in the page that opened in your browser.</Banner>{/if}
    <Button size="large" wide onclick={() => attempt(() => api.guardian.cancel_security_key())}>Stop</Button>
  {:else}
    <Button variant="primary" size="large" wide onclick={() => use(false)}>Use a security key</Button>
    <Button size="large" wide onclick={() => use(true)}>Use the browser</Button>
  {/if}
</div>
