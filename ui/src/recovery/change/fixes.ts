import type { Fix } from '$generated/recovery';

export const FIX_LABELS: Record<Fix, string> = {
  saveCopy: 'Save a copy',
  addKey: 'Make a recovery key',
  addCodes: 'Make one-time codes',
  addTrustees: 'Choose trustees',
  spareRoute: 'Add the spare route',
  furtherFactor: 'Require a further factor',
};
