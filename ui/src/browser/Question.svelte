<!-- @component Fills quick access with what a browser asks. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Asked } from '$generated/browser';
  import { api } from '$lib/backend';
  import Button from '$lib/components/Button.svelte';
  import Failure from '$lib/components/Failure.svelte';
  import Field from '$lib/components/Field.svelte';
  import Kbd from '$lib/components/Kbd.svelte';
  import { dispatch } from '$lib/shortcuts';
  import { Task } from '$lib/task.svelte';
  import logo from '../../../icons/icon.svg';
  import SiteRequest from './SiteRequest.svelte';

  // The window appears unasked, perhaps under a click or a key that was meant for the page.
  const ARMING_MS = 700;
  const APPROVE = 'Mod+Enter';

  let { id, question }: Asked = $props();
  let name = $state('My browser');
  let armed = $state(false);
  let field = $state<Field>();
  const task = new Task();

  async function answer(allow: boolean, remember: boolean) {
    if (armed) await task.run(() => api.browser.answer({ id, reply: { allow, remember, name } }));
  }

  onMount(() => {
    field?.focus();
    const timer = setTimeout(() => (armed = true), ARMING_MS);
    return () => clearTimeout(timer);
  });
</script>

<svelte:window
  onkeydown={(event) => dispatch(event, [{ shortcut: APPROVE, run: () => answer(true, true) }])}
/>

<div class="question">
  <img src={logo} alt="Sparekey" width="48" height="48" />
  <div class="stack">
    {#if question.about === 'pairing'}
      <div class="stack tight">
        <h1>Pair a browser with Sparekey?</h1>
        <p class="muted">
          Go on only if you have just chosen Connect in the extension, since any program that you run can ask.
          Each site will need your approval too.
        </p>
      </div>
      <Field label="Name for this browser" error={task.error?.message} bind:value={name} bind:this={field} />
    {:else}
      <SiteRequest {question} />
      <Failure error={task.error} />
    {/if}
  </div>
</div>
<footer class="actions">
  {#if question.about === 'site'}
    <span class="apart">
      <Button variant="ghost" disabled={!armed} onclick={() => answer(false, true)}>Block site</Button>
    </span>
  {/if}
  <Button onclick={() => api.quick.dismiss()}>Not now</Button>
  {#if question.about === 'site'}
    <Button disabled={!armed} onclick={() => answer(true, false)}>Allow for 5 minutes</Button>
  {/if}
  <Button variant="primary" disabled={!armed} onclick={() => answer(true, true)}>
    {question.about === 'site' ? 'Always allow' : 'Pair'}
    <span aria-hidden="true"><Kbd keys={APPROVE} /></span>
  </Button>
</footer>

<style>
  .question {
    display: grid;
    flex: 1;
    grid-template-columns: auto minmax(0, 1fr);
    align-content: safe center;
    gap: var(--space-4);
    padding: var(--space-5) var(--space-6);
    overflow-y: auto;
  }

  footer {
    padding: var(--space-3) var(--space-4);
    border-top: 1px solid var(--border);
    background: var(--sunken);
  }

  .apart {
    margin-inline-end: auto;
  }
</style>
