<!-- @component The account that sends, then the code from its test message. It adds to the staged change. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { GuardianOverview, MailSettings, Preset } from '$generated/guardian';
  import {
    api,
    Banner,
    Button,
    Checkbox,
    Dialog,
    Failure,
    Field,
    Query,
    SecretField,
    Select,
    Task,
  } from '$lib';
  import { inView } from '../in-view';
  import CodeField from './CodeField.svelte';
  import ServerFields from './ServerFields.svelte';

  const OTHER = 'Another server';

  interface Props {
    overview: GuardianOverview;
    ondone: () => Promise<void>;
    onclose: () => void;
  }

  let { overview, ondone, onclose }: Props = $props();
  const { mail, address: known } = untrack(() => overview);
  const presets = new Query(() => api.guardian.presets());
  const task = new Task();

  let address = $state(known ?? '');
  let picked = $state<string | undefined>(mail ? OTHER : undefined);
  let server = $state<MailSettings>(
    mail ? { ...mail } : { host: '', port: 465, security: 'tls', username: '', sender: '', privateCa: null },
  );
  let otherAccount = $state(false);
  let password = $state('');
  let code = $state('');
  let phase = $state<'account' | 'code' | 'confirmed'>('account');

  const domain = $derived(address.trim().toLowerCase().split('@')[1] ?? '');
  const preset = $derived<Preset | undefined>(
    presets.value?.find(({ name, domains }) => (picked ? name === picked : domains.includes(domain))),
  );
  const providers = $derived([...(presets.value ?? []).map(({ name }) => name), OTHER]);
  // Until there is an address to go by, the server's details would only be in the way.
  const showsServer = $derived(!preset && (picked === OTHER || domain.includes('.')));

  function settings(): MailSettings {
    if (!preset) return { ...server, sender: server.sender || address };
    const sender = otherAccount ? server.sender : address;
    const { host, port, security } = preset;
    return { host, port, security, username: sender, sender, privateCa: null };
  }

  async function submit() {
    if (phase === 'account') {
      await api.guardian.send_confirmation({ settings: settings(), password, address });
      [phase, code] = ['code', ''];
      return;
    }
    // The code works once, so a retry after a later failure must not send it again.
    if (phase === 'code') await api.guardian.confirm_address({ code });
    phase = 'confirmed';
    await ondone();
  }

  function back() {
    [phase, task.error] = ['account', undefined];
  }
</script>

<Dialog
  title={phase === 'account' ? 'Set up email' : 'Confirm your address'}
  description={phase === 'account'
    ? 'Sparekey sends codes and alerts through your own mail account. Its password stays in this computer’s keychain.'
    : `A test message is on its way to ${address.trim()}. Enter the code in it.`}
  wide={phase === 'account'}
  {onclose}
  onsubmit={() => task.run(submit)}
>
  {#if phase === 'account'}
    <div class="pair">
      <Field label="Your email address" inputmode="email" bind:value={address} data-autofocus />
      <Select
        label="Send through"
        bind:value={() => preset?.name ?? OTHER, (name) => (picked = name)}
        options={providers.map((value) => ({ value, label: value }))}
      />
    </div>
    {#if showsServer}
      <ServerFields bind:server {address} />
    {:else if preset}
      <Checkbox label="Send from a different {preset.name} account" bind:checked={otherAccount} />
      {#if otherAccount}<Field label="Sender’s address" inputmode="email" bind:value={server.sender} />{/if}
    {/if}
    <SecretField
      label="App password"
      bind:value={password}
      hint="A password made for one program, which you can revoke without changing your own. {preset?.passwordHint ??
        'Look for it in your provider’s security settings.'}"
    />
    {#if task.error}
      <div {@attach inView}><Failure error={task.error} /></div>
    {:else}
      <Banner tone="warning" title="Is this mailbox’s password in this vault?">
        Then you cannot read the code when you are locked out. Make sure you can reach the mailbox without
        Sparekey, and keep the spare route, which needs no email.
      </Banner>
    {/if}
  {:else}
    <CodeField
      bind:value={code}
      hint="It works for 10 minutes. Look in the spam folder too."
      error={task.error?.message}
    />
  {/if}

  {#snippet actions()}
    {#if phase === 'account'}
      <Button onclick={onclose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={task.busy} disabled={!address}>
        Send a test message
      </Button>
    {:else}
      <Button onclick={back}>Back</Button>
      <Button type="submit" variant="primary" busy={task.busy} disabled={!code}>Confirm</Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(12rem, 1fr));
    gap: var(--space-4);
  }
</style>
