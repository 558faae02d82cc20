import type { Feature } from '$lib';
import OwnerBanners from './OwnerBanners.svelte';
import CancelFromNotice from './wait/CancelFromNotice.svelte';
import LockedWaitBanners from './wait/LockedWaitBanners.svelte';

export default {
  lockedBanners: [LockedWaitBanners],
  unlockedBanners: [OwnerBanners],
  overlays: [CancelFromNotice],
} satisfies Feature;
