import type { BackupOffer } from '$generated/vault';
import { api, attempt, formatTime, listen, Query } from '$lib';

/** The automatic backup that the user tried to open. Create it while a component is being set up. */
export function liveOffer(): Query<BackupOffer | null> {
  const offer = new Query(() => api.vault.backup_offer());
  $effect(() => listen('backup-offer-changed', () => offer.reload()));
  return offer;
}

export function endOffer() {
  void attempt(() => api.vault.end_backup_offer());
}

export function describe({ savedAt }: BackupOffer): string {
  const saved = savedAt === null ? '' : `It was saved on ${formatTime(savedAt)}. `;
  return `${saved}Backups are deleted as they age, so it cannot serve as your vault.`;
}
