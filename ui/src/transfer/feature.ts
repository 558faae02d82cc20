import FileInput from '@lucide/svelte/icons/file-input';
import FileOutput from '@lucide/svelte/icons/file-output';
import { nav, type Feature } from '$lib';
import ExportPage from './ExportPage.svelte';
import ImportPage from './ImportPage.svelte';

export default {
  pages: [{ id: 'import', title: 'Import', icon: FileInput, component: ImportPage, order: 30 }],
  settingsPanes: [{ id: 'export', title: 'Export', icon: FileOutput, component: ExportPage, order: 80 }],
  welcomeActions: [
    {
      group: 'new',
      title: 'Bring my passwords',
      description: 'From a browser or another manager.',
      icon: FileInput,
      run: () => nav.createVault(() => nav.openPage('import')),
    },
  ],
} satisfies Feature;
