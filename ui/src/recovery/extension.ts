import type { Component } from 'svelte';
import type { FactorKind } from '$generated/recovery';
import { nav, session } from '$lib';

export interface StepProps {
  /** Called once the factor has been added to the shell's attempt. */
  ondone: () => void;
  rehearsal: boolean;
}

/** What another folder adds to recovery, as the default export of its recovery.ts. */
export interface RecoveryExtension {
  steps: Partial<Record<FactorKind, Component<StepProps>>>;
  /** Shown in the recovery centre. */
  sections: Component[];
  /** Further rows among the ways in. */
  passkeyRows?: Component;
}

export function openWizard() {
  if (session.status.path) nav.recover(session.status.path);
}
