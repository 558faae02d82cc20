<script lang="ts">
  import FolderCheck from '@lucide/svelte/icons/folder-check';
  import FolderX from '@lucide/svelte/icons/folder-x';
  import { nav } from '$lib';
  import NavEntry from '../app/NavEntry.svelte';
  import { watchSync } from './overview';

  const sync = watchSync();
  const stuck = $derived(
    Boolean(sync.value?.folder?.problem ?? sync.value?.server?.problem ?? sync.value?.question),
  );
  const starting = $derived(sync.value?.server?.syncedAt === null);
</script>

{#if sync.value?.folder || sync.value?.server}
  <NavEntry
    title={stuck ? 'Sync is waiting' : starting ? 'Syncing…' : 'Synced'}
    icon={stuck ? FolderX : FolderCheck}
    current={false}
    onclick={() => nav.openSettings('sync')}
  />
{/if}
