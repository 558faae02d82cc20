import Globe from '@lucide/svelte/icons/globe';
import type { Feature } from '$lib';
import BrowserPane from './BrowserPane.svelte';

export default {
  settingsPanes: [{ id: 'browser', title: 'Browser', icon: Globe, component: BrowserPane, order: 26 }],
} satisfies Feature;
