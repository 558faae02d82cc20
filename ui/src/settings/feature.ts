import DatabaseBackup from '@lucide/svelte/icons/database-backup';
import Palette from '@lucide/svelte/icons/palette';
import ShieldCheck from '@lucide/svelte/icons/shield-check';
import type { Feature } from '$lib';
import Appearance from './Appearance.svelte';
import Backups from './Backups.svelte';
import Security from './Security.svelte';

export default {
  settingsPanes: [
    { id: 'appearance', title: 'Appearance', icon: Palette, component: Appearance, order: 0 },
    { id: 'security', title: 'Security', icon: ShieldCheck, component: Security, order: 10 },
    { id: 'backups', title: 'Backups', icon: DatabaseBackup, component: Backups, order: 90 },
  ],
} satisfies Feature;
