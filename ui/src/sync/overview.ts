import type { SyncOverview } from '$generated/sync';
import { api, Query, session } from '$lib';

/** Follows the unlocked vault's sync. Create it while a component is being set up. */
export function watchSync(): Query<SyncOverview> {
  return new Query(() => (void session.revision, api.sync.overview()));
}
