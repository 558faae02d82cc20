import type { LucideIcon } from '@lucide/svelte';
import type { Component } from 'svelte';

export interface Section {
  id: string;
  title: string;
  icon: LucideIcon;
  component: Component;
  /** Lower comes first. */
  order: number;
}

export interface WelcomeAction {
  /** Who it is for. */
  group: 'new' | 'returning' | 'lockedOut';
  title: string;
  description: string;
  icon: LucideIcon;
  run: () => unknown;
}

export interface ItemAction {
  title: string;
  icon: LucideIcon;
  shortcut?: string;
  applies: (item: { kind: string }) => boolean;
  run: (item: { id: string }) => unknown;
}

/** What a folder under ui/src adds to the main window, as the default export of its feature.ts. */
export interface Feature {
  /** Listed in the sidebar, with `badge` beside the title. */
  pages?: (Section & { badge?: Component })[];
  /** A line at the foot of the sidebar. */
  sidebarStatus?: Component[];
  settingsPanes?: Section[];
  lockedBanners?: Component[];
  unlockedBanners?: Component[];
  welcomeActions?: WelcomeAction[];
  /** Shown below the master password field. */
  unlockExtras?: Component[];
  /** Mounted for as long as the window is, locked or not. */
  overlays?: Component[];
  itemActions?: ItemAction[];
  /** Fills the window until it calls `onclose`. */
  recoveryWizard?: Component<{ path: string; onclose: () => void }>;
  /** Puts a recovery key on the staged new vault, and calls `ondone` once the user has confirmed it. */
  kitStep?: Component<{ ondone: () => unknown; onback: () => unknown }>;
  /** Offered once a new vault exists. Each calls `ondone` when it is finished or skipped. */
  firstRunSteps?: { name: string; title: string; component: Component<{ ondone: () => unknown }> }[];
  /** Lists the factors of the staged change, to keep or remove. */
  factorReview?: Component;
}
