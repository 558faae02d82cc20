import type { RecoveryExtension } from '../recovery/extension';
import GuardianSection from './GuardianSection.svelte';
import AddKeyRow from './keys/AddKeyRow.svelte';
import DeviceStep from './steps/DeviceStep.svelte';
import EmailStep from './steps/EmailStep.svelte';
import SecurityKeyStep from './steps/SecurityKeyStep.svelte';
import WaitStep from './steps/WaitStep.svelte';

export default {
  steps: { device: DeviceStep, wait: WaitStep, email: EmailStep, securityKey: SecurityKeyStep },
  sections: [GuardianSection],
  passkeyRows: AddKeyRow,
} satisfies RecoveryExtension;
