<script lang="ts">
  import FolderCheck from '@lucide/svelte/icons/folder-check';
  import FolderX from '@lucide/svelte/icons/folder-x';
  import { nav } from '$lib';
  import NavEntry from '../app/NavEntry.svelte';
  import { watchSync } from './overview';

  const sync = watchSync();
  const stuck = $derived(Boolean(sync.value?.folder?.problem ?? sync.value?.question));
</script>

{#if sync.value?.folder}
  <NavEntry
    title={stuck ? 'Sync is waiting' : 'Synced'}
    icon={stuck ? FolderX : FolderCheck}
    current={false}
    onclick={() => nav.openSettings('sync')}
  />
{/if}
