<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import type { QuickView } from '$generated/quick';
  import { api, AppError } from '$lib/backend';
  import Banner from '$lib/components/Banner.svelte';
  import Button from '$lib/components/Button.svelte';
  import Failure from '$lib/components/Failure.svelte';
  import Kbd from '$lib/components/Kbd.svelte';
  import SecretField from '$lib/components/SecretField.svelte';
  import { Task } from '$lib/task.svelte';
  import logo from '../../../icons/icon.svg';
  import { METHODS } from '../desktop/methods';
  import { quick } from './quick.svelte';

  let { view }: { view: QuickView } = $props();
  let secret = $state('');
  const firstTry = untrack(() => view.firstTry);
  let prefersPassword = $state(firstTry.state === 'declined');
  let field = $state<SecretField>();
  const task = new Task();

  const offered = $derived(view.quickUnlock.state === 'on' ? view.quickUnlock.method : undefined);
  const method = $derived(prefersPassword ? undefined : offered);
  const isTyped = $derived(method === undefined || method === 'pin');

  async function unlock(event?: SubmitEvent) {
    event?.preventDefault();
    if (isTyped && !secret) return;
    const unlocked = await task.run(async () => {
      try {
        await (method
          ? api.quick.unlock_quickly({ method, pin: secret })
          : api.quick.unlock({ password: secret }));
      } finally {
        await quick.refresh();
      }
    });
    if (!unlocked) tryAgain();
  }

  function tryAgain() {
    quick.takeTypedAhead();
    if (task.error?.code !== 'wrong_password') secret = '';
    if (task.error?.code === 'password_required') prefersPassword = true;
    if (['quick_unlock_ended', 'passkey_cancelled'].includes(task.error?.code ?? '')) task.error = undefined;
    field?.focus();
  }

  function switchMethod() {
    if (task.busy) void api.quick.cancel_passkey();
    [prefersPassword, secret, task.error] = [!prefersPassword, '', undefined];
  }

  function keepForSearch(event: KeyboardEvent) {
    if (!task.busy || event.ctrlKey || event.metaKey || event.repeat) return;
    if (event.key === 'Enter') quick.typedAhead.enter = quick.typedAhead.text !== '';
    else if (event.key === 'Backspace') quick.typedAhead.text = quick.typedAhead.text.slice(0, -1);
    else if ([...event.key].length === 1) quick.typedAhead.text += event.key;
    else return;
    event.preventDefault();
  }

  onMount(() => {
    if (firstTry.state !== 'failed') return void unlock();
    task.error = AppError.from(firstTry);
    tryAgain();
  });
</script>

<svelte:window onkeydowncapture={keepForSearch} />

<form class="stack" onsubmit={unlock}>
  <header>
    <img src={logo} alt="" width="48" height="48" />
    <h1 class="truncate">Unlock {view.vaultName}</h1>
  </header>
  {#if view.quickUnlock.state === 'ended'}
    <Banner>Quick unlock has ended because {view.quickUnlock.because}.</Banner>
  {/if}
  {#key method}
    {#if isTyped}
      <SecretField
        label={method ? 'PIN' : 'Master password'}
        autofocus
        error={task.error?.message}
        bind:value={secret}
        bind:this={field}
      />
    {:else if task.busy && method === 'passkey'}
      <Banner>Continue in your browser, which asks for the passkey.</Banner>
    {:else}
      <Failure error={task.error} />
    {/if}
    <Button type="submit" variant="primary" wide busy={task.busy}>
      {method && !isTyped ? METHODS[method].action : 'Unlock'}
    </Button>
  {/key}
</form>
<footer class="small muted">
  <span class="cluster">
    {#if offered}
      <Button variant="link" onclick={switchMethod}>
        {prefersPassword ? METHODS[offered].action : 'Use the master password'}
      </Button>
    {:else}
      <Button variant="link" onclick={() => api.quick.open_main({ item: null })}>Open Sparekey</Button>
    {/if}
  </span>
  <span class="cluster">Close <Kbd keys="Escape" /></span>
</footer>

<style>
  form {
    width: 24rem;
    margin: auto;
  }

  header {
    display: grid;
    justify-items: center;
    gap: var(--space-2);
  }

  h1 {
    max-width: 100%;
  }

  footer {
    display: flex;
    justify-content: space-between;
    padding: var(--space-2) var(--space-4);
    border-top: 1px solid var(--border);
    background: var(--sunken);
  }
</style>
