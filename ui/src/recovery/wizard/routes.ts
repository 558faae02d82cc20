import type { FactorKind } from '$generated/recovery';
import { inStepOrder } from '../factors';

/** The quickest route that `have` covers. Anyone can wait, but it is the last resort. */
export function quickestRoute(routes: FactorKind[][], have: FactorKind[]): FactorKind[] | undefined {
  const covered = routes.filter((route) => route.every((kind) => kind === 'wait' || have.includes(kind)));
  const route = covered.find((route) => !route.includes('wait')) ?? covered[0];
  return route && inStepOrder(route);
}
