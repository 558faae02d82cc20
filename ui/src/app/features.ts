import type { Feature } from '$lib';

const found = Object.values(import.meta.glob<Feature>('../*/feature.ts', { eager: true, import: 'default' }));
const byOrder = (one: { order: number }, other: { order: number }) => one.order - other.order;

/** What all the features add, together. */
export const features = {
  pages: found.flatMap((feature) => feature.pages ?? []).sort(byOrder),
  settingsPanes: found.flatMap((feature) => feature.settingsPanes ?? []).sort(byOrder),
  sidebarStatus: found.flatMap((feature) => feature.sidebarStatus ?? []),
  firstRunSteps: found.flatMap((feature) => feature.firstRunSteps ?? []),
  lockedBanners: found.flatMap((feature) => feature.lockedBanners ?? []),
  unlockedBanners: found.flatMap((feature) => feature.unlockedBanners ?? []),
  welcomeActions: found.flatMap((feature) => feature.welcomeActions ?? []),
  unlockExtras: found.flatMap((feature) => feature.unlockExtras ?? []),
  overlays: found.flatMap((feature) => feature.overlays ?? []),
  itemActions: found.flatMap((feature) => feature.itemActions ?? []),
  recoveryWizard: found.find((feature) => feature.recoveryWizard)?.recoveryWizard,
  kitStep: found.find((feature) => feature.kitStep)?.kitStep,
  factorReview: found.find((feature) => feature.factorReview)?.factorReview,
};
