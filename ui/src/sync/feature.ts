import FolderSync from '@lucide/svelte/icons/folder-sync';
import { api, type Feature } from '$lib';
import Questions from './Questions.svelte';
import StatusLine from './StatusLine.svelte';
import SuggestSync from './SuggestSync.svelte';
import SyncSettings from './SyncSettings.svelte';

export default {
  settingsPanes: [{ id: 'sync', title: 'Sync', icon: FolderSync, component: SyncSettings, order: 80 }],
  firstRunSteps: [{ name: 'A copy', title: 'Keep a copy somewhere else', component: SuggestSync }],
  unlockedBanners: [Questions],
  sidebarStatus: [StatusLine],
  welcomeActions: [
    {
      group: 'returning',
      title: 'Join a synced vault',
      description: 'It is in a shared folder.',
      icon: FolderSync,
      run: () => api.sync.join_folder(),
    },
  ],
} satisfies Feature;
