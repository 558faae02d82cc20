<script lang="ts">
  import Vault from '@lucide/svelte/icons/vault';
  import { api } from '$lib/backend';
  import Button from '$lib/components/Button.svelte';
  import Empty from '$lib/components/Empty.svelte';
  import { dispatch } from '$lib/shortcuts';
  import Question from '../browser/Question.svelte';
  import { reportUse } from '../desktop/use';
  import { quick } from './quick.svelte';
  import Search from './Search.svelte';
  import Unlock from './Unlock.svelte';

  const keys = [
    { shortcut: 'Escape', run: () => api.quick.dismiss() },
    { shortcut: 'Mod+L', run: () => api.quick.lock() },
  ];

  // Not while hidden, or a method that needs no typing would start by itself.
  const mayAsk = $derived(quick.view?.shown && quick.view.firstTry.state !== 'asking');
  const hasField = $derived(quick.view?.unlocked || mayAsk);

  $effect(() => {
    if (hasField) void api.quick.ready();
  });
  $effect(() => reportUse(() => api.quick.note_use()));
</script>

<svelte:window
  onkeydown={(event) => dispatch(event, keys)}
  oncontextmenu={(event) => event.preventDefault()}
/>

<main>
  {#if quick.asked}
    {#key quick.asked.id}<Question {...quick.asked} />{/key}
  {:else if quick.view?.unlocked}
    <Search revision={quick.view.revision} />
  {:else if quick.view?.vaultName}
    {#if mayAsk}<Unlock view={quick.view} />{/if}
  {:else}
    <Empty icon={Vault} title="No vault yet" description="Create or open one, and it is a shortcut away.">
      <Button variant="primary" onclick={() => api.quick.open_main({ item: null })}>Open Sparekey</Button>
    </Empty>
  {/if}
</main>

<style>
  main {
    display: flex;
    flex-direction: column;
    height: 100%;
    border: 1px solid var(--border-strong);
  }
</style>
