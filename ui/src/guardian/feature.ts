import type { Feature } from '$lib';
import OwnerBanners from './OwnerBanners.svelte';
import LockedWaitBanners from './wait/LockedWaitBanners.svelte';

export default { lockedBanners: [LockedWaitBanners], unlockedBanners: [OwnerBanners] } satisfies Feature;
