import type { HealthProblem } from '$generated/transfer';

/** Outlives the page, so that coming back from a fix shows the same list. */
export const selection = $state<{ problem?: HealthProblem }>({});
