<!-- @component The server's part of the Sync settings. -->
<script lang="ts">
  import Mail from '@lucide/svelte/icons/mail';
  import ScrollText from '@lucide/svelte/icons/scroll-text';
  import Server from '@lucide/svelte/icons/server';
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import Unlink from '@lucide/svelte/icons/unlink';
  import type { ServerAccount, ServerStatus } from '$generated/sync';
  import {
    api,
    Banner,
    Button,
    Card,
    formatRelative,
    formatSize,
    PasswordPrompt,
    Row,
    Task,
    toast,
  } from '$lib';
  import { liveQuery } from '../guardian/live.svelte';
  import AddressChange from './AddressChange.svelte';
  import Devices from './Devices.svelte';
  import GuardianMove from './GuardianMove.svelte';
  import LinkDialog from './LinkDialog.svelte';
  import ServerLog from './ServerLog.svelte';
  import ServerTrouble from './ServerTrouble.svelte';

  let { server, lags, onsynced }: { server: ServerStatus | null; lags: boolean; onsynced: () => void } =
    $props();
  let dialog = $state<'link' | 'address' | 'toServer' | 'fromServer' | 'log' | 'unlink'>();
  const view = liveQuery(async () => (server ? api.sync.account() : undefined));
  const account = $derived(view.value?.account);
  const syncing = new Task();

  function close() {
    dialog = undefined;
    view.reload();
  }

  function describeMail({ address, sendsMail }: ServerAccount): string {
    if (!sendsMail) return 'This server sends no mail, so only your computers can warn you of a recovery.';
    return address
      ? `Sent to ${address}.`
      : 'Without an address, only your computers can warn you of a recovery.';
  }

  async function unlink(password: string) {
    const problem = await api.sync.unlink({ password });
    close();
    toast(
      problem
        ? `Unlinked, but the server keeps its copy. ${problem}`
        : 'Unlinked, and the account is deleted',
    );
  }
</script>

<ServerTrouble problem={server?.problem ?? null} {lags} />
{#if server?.wait}
  <Banner tone="warning" title="A recovery is waiting on the server">
    Until it is finished, cancelled or withdrawn, the server takes no changes. Your edits are safe here.
  </Banner>
{/if}
<Card
  title="Server"
  description="A Sparekey server keeps your computers in step, and can bring the vault back when all of them are lost."
>
  {#if server}
    {@const synced = server.syncedAt ? `Last synced ${formatRelative(server.syncedAt)}.` : 'Not in step yet.'}
    {@const used = account
      ? `${formatSize(account.usedBytes)} of ${formatSize(account.quotaBytes)} used.`
      : ''}
    <Row
      icon={Server}
      title="{server.username} on {server.address}"
      description="{synced} {used} Fingerprint: {server.fingerprint}"
    >
      <Button
        size="small"
        busy={syncing.busy}
        onclick={() => syncing.run(() => api.sync.sync_server()).then(onsynced)}
      >
        Sync now
      </Button>
    </Row>
    {#if account}
      <Row icon={Mail} title="Warnings by email" description={describeMail(account)}>
        {#if account.sendsMail}
          <Button
            size="small"
            variant={account.address ? 'secondary' : 'primary'}
            onclick={() => (dialog = 'address')}
          >
            {account.address ? 'Change email' : 'Set up email'}
          </Button>
        {/if}
      </Row>
    {/if}
    <Row
      icon={ShieldCheck}
      title="The guardian is on {server.hostsGuardian ? 'the server' : 'a computer of yours'}"
      description="Email codes, the wait and security keys {server.hostsGuardian
        ? 'work from any computer.'
        : 'are lost with that computer.'}"
    >
      <Button size="small" onclick={() => (dialog = server.hostsGuardian ? 'fromServer' : 'toServer')}>
        {server.hostsGuardian ? 'Move it here' : 'Move it to the server'}
      </Button>
    </Row>
    {#if account}
      <Row
        icon={ScrollText}
        title="Log"
        description="Sign-ins, devices and recoveries, as the server saw them."
      >
        <Button size="small" onclick={() => (dialog = 'log')}>Show log</Button>
      </Row>
    {/if}
    <Row
      icon={Unlink}
      title="Stop using this server"
      description={server.hostsGuardian
        ? 'Move the guardian here first.'
        : 'The vault stays on your computers.'}
    >
      <Button size="small" disabled={server.hostsGuardian} onclick={() => (dialog = 'unlink')}>Unlink</Button>
    </Row>
  {:else}
    <Row icon={Server} title="No server" description="You need an invitation from whoever runs it.">
      <Button onclick={() => (dialog = 'link')}>Link a server</Button>
    </Row>
  {/if}
</Card>
{#if server && view.value}<Devices {...view.value} />{/if}

{#if dialog === 'link'}
  <LinkDialog onclose={close} />
{:else if dialog === 'address'}
  <AddressChange onclose={close} />
{:else if dialog === 'log'}
  <ServerLog log={account?.log ?? []} onclose={close} />
{:else if dialog === 'unlink'}
  <PasswordPrompt
    title="Unlink the server"
    description="Your account there is deleted. Your computers stop syncing through it, and your kit can no longer bring back a lost vault."
    action="Unlink"
    onsubmit={unlink}
    onclose={close}
  />
{:else if dialog}
  <GuardianMove
    toServer={dialog === 'toServer'}
    serverHasAddress={Boolean(account?.address)}
    onclose={close}
  />
{/if}
