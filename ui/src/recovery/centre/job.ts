import type { FactorSummary, Fix } from '$generated/recovery';

/** A security change that the recovery centre can start. */
export type Job =
  | { name: 'key' | 'trustees' | 'codes' | 'passkey'; current?: FactorSummary }
  | { name: 'remove'; current: FactorSummary }
  | { name: 'furtherFactor'; required: boolean }
  | { name: 'fix'; fix: Fix };
