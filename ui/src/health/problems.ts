import type { HealthProblem } from '$generated/transfer';

export interface ProblemWords {
  title: string;
  advice: string;
  fix: string;
  tone: 'danger' | 'warning';
}

/** Most urgent first. */
export const PROBLEMS: Record<HealthProblem, ProblemWords> = {
  breached: {
    title: 'Breached',
    advice: 'These passwords are on lists that attackers try first. Change them at the site, then here.',
    fix: 'Change password',
    tone: 'danger',
  },
  weak: {
    title: 'Weak',
    advice: 'These could be guessed. Generate a new password, and set it at the site too.',
    fix: 'Change password',
    tone: 'danger',
  },
  reused: {
    title: 'Reused',
    advice: 'When one site loses a password, every account that shares it is open. Give each its own.',
    fix: 'Change password',
    tone: 'warning',
  },
  unencrypted: {
    title: 'No HTTPS',
    advice:
      'Others on the network can read a password sent to an http address. Nearly every site offers https.',
    fix: 'Use HTTPS',
    tone: 'warning',
  },
  expiring: {
    title: 'Expiring',
    advice: 'These have expired, or will within 30 days. Renew them and enter the new date.',
    fix: 'Update',
    tone: 'warning',
  },
  old: {
    title: 'Old',
    advice:
      'Age alone does not weaken a password. Change those that you have shared or typed on other computers.',
    fix: 'Change password',
    tone: 'warning',
  },
};
