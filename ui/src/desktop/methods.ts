import type { QuickUnlockMethod } from '$generated/quick';

/** Each way of unlocking quickly, and whom it does and does not stop. */
export const METHODS: Record<QuickUnlockMethod, { label: string; action: string; description: string }> = {
  pin: {
    label: 'PIN',
    action: 'Unlock with your PIN',
    description:
      'Stops someone trying their luck at your desk: five wrong PINs end it. It does not stop a program running in your account, which can try every PIN.',
  },
  passkey: {
    label: 'Passkey',
    action: 'Unlock with your passkey',
    description:
      'Stops anyone who cannot use your passkey, even in your account. It does not stop a program that is watching when you use it.',
  },
  noPrompt: {
    label: 'No prompt',
    action: 'Unlock with this computer',
    description:
      'Stops only someone who has your files but cannot open your keychain. Anyone at your signed-in computer gets in, even after Sparekey locks.',
  },
};
