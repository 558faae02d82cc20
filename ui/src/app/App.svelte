<script lang="ts">
  import { dispatch, isTyping, nav, session, Toasts } from '$lib';
  import { toasts } from '$lib/toast.svelte';
  import { preferences } from '../settings/preferences.svelte';
  import CreateVault from '../start/CreateVault.svelte';
  import Unlock from '../start/Unlock.svelte';
  import Welcome from '../start/Welcome.svelte';
  import { features } from './features';
  import Workspace from './Workspace.svelte';

  const zoomKeys = [
    { shortcut: 'Mod+=', run: () => preferences.zoomBy(1) },
    { shortcut: 'Mod+-', run: () => preferences.zoomBy(-1) },
    { shortcut: 'Mod+0', run: () => preferences.change({ zoom: 100 }) },
  ];

  $effect(() => {
    // Toasts may name items.
    if (!session.unlocked) toasts.length = 0;
  });

  // The web view's own menu offers Back and Reload, which mean nothing here.
  function limitContextMenu(event: MouseEvent) {
    if (!isTyping(event) && !getSelection()?.toString()) event.preventDefault();
  }
</script>

<svelte:window onkeydown={(event) => dispatch(event, zoomKeys)} oncontextmenu={limitContextMenu} />

{#if nav.journey?.name === 'create'}
  <CreateVault afterwards={nav.journey.afterwards} />
{:else if nav.journey?.name === 'recover'}
  <features.recoveryWizard path={nav.journey.path} onclose={() => nav.endJourney()} />
{:else if nav.journey}
  <nav.journey.Screen onclose={() => nav.endJourney()} />
{:else if session.status.path === null}
  <Welcome />
{:else}
  {#key session.status.path}
    {#if session.unlocked}<Workspace />{:else}<Unlock path={session.status.path} />{/if}
  {/key}
{/if}

{#each features.overlays as Overlay (Overlay)}<Overlay />{/each}
<Toasts />
