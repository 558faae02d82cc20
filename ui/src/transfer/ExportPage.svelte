<script lang="ts">
  import type { ExportFormat } from '$generated/transfer';
  import { api, Banner, Button, Choice, Dialog, Failure, NewPassword, Page } from '$lib';
  import { PasswordPrompt, plural, Query, session } from '$lib';
  import Notices from './Notices.svelte';

  const FORMATS: { value: ExportFormat; label: string; description: string }[] = [
    {
      value: 'sealed',
      label: 'Sparekey, encrypted',
      description: 'Everything, under a password of its own.',
    },
    {
      value: 'kdbx',
      label: 'KeePass (KDBX 4)',
      description: 'Encrypted. Opens in KeePassXC and most managers.',
    },
    {
      value: 'bitwarden',
      label: 'Bitwarden JSON',
      description: 'For Bitwarden, Vaultwarden and Proton Pass.',
    },
    { value: 'csv', label: 'CSV for another manager', description: 'Every value exactly as it is.' },
    { value: 'spreadsheet', label: 'CSV for a spreadsheet', description: 'No cell can run as a formula.' },
    { value: 'json', label: 'Sparekey JSON', description: 'Everything, readable by your own programs.' },
  ];

  let format = $state<ExportFormat>('sealed');
  let step = $state<'filePassword' | 'masterPassword'>();
  let savedTo = $state<string>();
  let filePassword: string | null = null;
  const plan = new Query(() => (void session.revision, api.transfer.plan_export({ format })));

  function close() {
    step = undefined;
    filePassword = null;
  }

  async function chooseFilePassword(password: string) {
    filePassword = password;
    step = 'masterPassword';
  }

  async function save(password: string) {
    savedTo = (await api.transfer.export({ format, password, filePassword })) ?? undefined;
    close();
  }
</script>

<Page title="Export" description="Take a copy of your items, or move them to another manager.">
  <Choice
    label="Format"
    hideLabel
    options={FORMATS}
    onchange={() => (savedTo = undefined)}
    bind:value={format}
  />
  <Failure error={plan.error} />
  {#if plan.value}
    {@const { count, isEncrypted, warnings } = plan.value}
    {#if !isEncrypted}
      <Banner tone="warning" title="This file will not be encrypted">
        Anyone who finds it can read your passwords. Keep it out of mail and cloud storage, and delete it when
        you are done.
      </Banner>
    {/if}
    <Notices title="What this format cannot hold, or changes" notices={warnings} />
    {#if savedTo}
      <Banner tone="success" title="Exported {plural(count, 'item')}">
        <span class="path">{savedTo}</span>
      </Banner>
    {/if}
    <div class="actions">
      <Button
        variant="primary"
        disabled={count === 0}
        onclick={() => (step = isEncrypted ? 'filePassword' : 'masterPassword')}
      >
        Export {plural(count, 'item')}…
      </Button>
    </div>
  {/if}
</Page>

{#if step === 'filePassword'}
  <Dialog
    title="Choose a password for the file"
    description="Your recovery key will not open an export, so keep this password safe."
    onclose={close}
  >
    <NewPassword label="Password for the file" onsubmit={chooseFilePassword} onback={close} />
  </Dialog>
{:else if step === 'masterPassword'}
  <PasswordPrompt
    title="Confirm the export"
    description="An export takes every secret out of the vault, so Sparekey checks that it is you."
    action="Save as…"
    onsubmit={save}
    onclose={close}
  />
{/if}

<style>
  .path {
    overflow-wrap: anywhere;
  }
</style>
