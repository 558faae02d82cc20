import LockKeyhole from '@lucide/svelte/icons/lock-keyhole';
import Monitor from '@lucide/svelte/icons/monitor';
import type { Feature } from '$lib';
import DesktopPane from './DesktopPane.svelte';
import EndedBanner from './EndedBanner.svelte';
import Listener from './Listener.svelte';
import LockingPane from './LockingPane.svelte';
import QuickUnlockForm from './QuickUnlockForm.svelte';

export default {
  settingsPanes: [
    { id: 'locking', title: 'Locking', icon: LockKeyhole, component: LockingPane, order: 22 },
    { id: 'desktop', title: 'Desktop', icon: Monitor, component: DesktopPane, order: 24 },
  ],
  unlockExtras: [QuickUnlockForm],
  unlockedBanners: [EndedBanner],
  overlays: [Listener],
} satisfies Feature;
