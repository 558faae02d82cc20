import type { Cipher, Profile } from '$generated/vault';

export const PROFILES: { value: Profile['name']; label: string; description: string }[] = [
  { value: 'standard', label: 'Standard', description: 'Argon2id with 64 MiB. Quick on any computer.' },
  {
    value: 'hardened',
    label: 'Hardened',
    description: 'Argon2id with 256 MiB. Each guess costs about 7 times as much.',
  },
  {
    value: 'paranoid',
    label: 'Paranoid',
    description: 'Argon2id with 512 MiB. Each guess costs about 16 times as much.',
  },
  {
    value: 'custom',
    label: 'Custom',
    description:
      'Argon2id with your own parameters. Every computer that opens the vault needs that much memory free.',
  },
  { value: 'legacy', label: 'Legacy', description: 'PBKDF2 with 600,000 rounds, for where rules demand it.' },
];

export const CIPHERS: { value: Cipher; label: string }[] = [
  { value: 'aes-256-gcm', label: 'AES-256-GCM' },
  { value: 'xchacha20-poly1305', label: 'XChaCha20-Poly1305' },
];
