import HeartPulse from '@lucide/svelte/icons/heart-pulse';
import type { Feature } from '$lib';
import HealthPage from './HealthPage.svelte';

export default {
  pages: [{ id: 'health', title: 'Health', icon: HeartPulse, component: HealthPage, order: 10 }],
} satisfies Feature;
