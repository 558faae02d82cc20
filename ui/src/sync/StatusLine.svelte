<script lang="ts">
  import FolderCheck from '@lucide/svelte/icons/folder-check';
  import FolderX from '@lucide/svelte/icons/folder-x';
  import { nav } from '$lib';
  import NavEntry from '../app/NavEntry.svelte';
  import { watchSync } from './overview';

  const sync = watchSync();
  const stuck = $derived.by(() => {
    const { folder, server, question } = sync.value ?? {};
    return Boolean(folder?.problem ?? server?.problem ?? server?.wait ?? question);
  });
  const starting = $derived(sync.value?.server?.syncedAt === null || Boolean(sync.value?.lagging.length));
</script>

{#if sync.value?.folder || sync.value?.server}
  <NavEntry
    title={stuck ? 'Sync is waiting' : starting ? 'Syncing…' : 'Synced'}
    icon={stuck ? FolderX : FolderCheck}
    current={false}
    onclick={() => nav.openSettings('sync')}
  />
{/if}
