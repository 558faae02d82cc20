import LifeBuoy from '@lucide/svelte/icons/life-buoy';
import ScrollText from '@lucide/svelte/icons/scroll-text';
import type { Feature } from '$lib';
import AuditTrail from './AuditTrail.svelte';
import Centre from './centre/Centre.svelte';
import Reminder from './centre/Reminder.svelte';
import FactorReview from './change/FactorReview.svelte';
import Outcome from './change/Outcome.svelte';
import KitStep from './papers/KitStep.svelte';
import Unconfirmed from './papers/Unconfirmed.svelte';
import PasskeyUnlock from './PasskeyUnlock.svelte';
import { recoverFromCopy } from './wizard/copy';
import Wizard from './wizard/Wizard.svelte';

export default {
  pages: [
    { id: 'recovery', title: 'Recovery', icon: LifeBuoy, component: Centre, order: 20 },
    { id: 'audit', title: 'Audit trail', icon: ScrollText, component: AuditTrail, order: 25 },
  ],
  welcomeActions: [
    {
      group: 'lockedOut',
      title: 'Recover from a copy',
      description: 'You have the file, not its password.',
      icon: LifeBuoy,
      run: recoverFromCopy,
    },
  ],
  unlockedBanners: [Unconfirmed, Reminder],
  overlays: [Outcome],
  unlockExtras: [PasskeyUnlock],
  recoveryWizard: Wizard,
  kitStep: KitStep,
  factorReview: FactorReview,
} satisfies Feature;
