<!-- @component Which file to get from each program. -->
<script lang="ts">
  import { Card, Select } from '$lib';

  const ADVICE: Record<string, string> = {
    '1Password': 'Export in the 1PUX format, which includes files and every field. CSV holds logins only.',
    Aegis: 'Export as Aegis JSON, encrypted or not.',
    APM: 'Choose the vault file itself. It opens with its password or its recovery key.',
    Bitwarden:
      'Export as “.zip (with attachments)” or as JSON. An encrypted export must be “password protected”, not “account restricted”.',
    'Chrome, Edge or Brave':
      'Open the browser’s password manager, go to its settings and export the passwords.',
    Dashlane: 'Export as CSV, and choose the whole zip that you get.',
    Enpass: 'Export as JSON, which includes attachments.',
    Firefox: 'Open Passwords, and export them from the menu at the top right.',
    'Google Authenticator':
      'Transfer accounts, save a picture of each QR code, and import the pictures one by one.',
    'KeePass or KeePassXC': 'No export is needed. Choose the .kdbx database itself.',
    Keeper: 'Export as JSON. Keeper leaves attachments out, so save those separately.',
    LastPass: 'Export as CSV. LastPass leaves attachments out, so save those separately.',
    NordPass: 'Export your items as CSV.',
    'Proton Pass': 'Export as zip or PGP-encrypted. CSV leaves some fields out.',
    RoboForm: 'Export as CSV.',
    'Safari or Apple Passwords': 'Export all passwords to a file from the File menu.',
    'Something else':
      'Export as CSV: you can say what each column holds. Credential Exchange files and lists of otpauth:// links work too.',
  };

  const options = [
    { value: '', label: 'Choose a program' },
    ...Object.keys(ADVICE).map((name) => ({ value: name, label: name })),
  ];
  let source = $state('');
</script>

<Card title="Which file do I need?" padded>
  <Select label="I am coming from" {options} hint={ADVICE[source]} bind:value={source} />
</Card>
