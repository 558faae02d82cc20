import type { FactorKind, Way } from '$generated/recovery';

/** This computer and the wait are not things to have: Sparekey knows whether they work here. */
export function isGiven(kind: FactorKind): boolean {
  return kind === 'device' || kind === 'wait';
}

export function isCovered({ needs }: Way, have: FactorKind[]): boolean {
  return needs.every((kind) => isGiven(kind) || have.includes(kind));
}
