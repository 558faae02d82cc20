<script lang="ts">
  import Mail from '@lucide/svelte/icons/mail';
  import type { GuardianOverview } from '$generated/guardian';
  import { api, attempt, Button, Row, toast } from '$lib';
  import AddressChange from '../../server/AddressChange.svelte';
  import StagedChange from '../StagedChange.svelte';
  import AddressPrompt from './AddressPrompt.svelte';
  import MailSetup from './MailSetup.svelte';

  let { overview }: { overview: GuardianOverview } = $props();
  let dialog = $state<'setup' | 'test' | 'remove'>();
  let sending = $state(false);
  const close = () => (dialog = undefined);
  const isEnrolled = $derived(overview.enrolled.includes('email'));

  const description = $derived.by(() => {
    if (overview.hostedBy)
      return overview.address
        ? `Sent to ${overview.address} by your server.`
        : 'For codes and alerts, sent by your server.';
    if (overview.mail)
      return `Sent to ${overview.address ?? 'your confirmed address'} through ${overview.mail.host}.`;
    return isEnrolled
      ? 'Not available on this computer right now.'
      : 'For codes and alerts, sent through your own mail account.';
  });

  async function sendTest(address: string) {
    sending = true;
    await api.guardian.send_test_message({ address }).finally(() => (sending = false));
    close();
    toast(`A test message was sent to ${address}`);
  }

  function test() {
    const { address } = overview;
    if (address) void attempt(() => sendTest(address));
    else dialog = 'test';
  }
</script>

<Row icon={Mail} title="Email" {description}>
  {#if isEnrolled && !overview.hostedBy && overview.policy.level === 'offline'}
    <Button size="small" variant="ghost" aria-label="Remove email" onclick={() => (dialog = 'remove')}>
      Remove
    </Button>
  {/if}
  {#if overview.hasMail}<Button size="small" variant="ghost" busy={sending} onclick={test}>
      Send a test
    </Button>{/if}
  <Button size="small" onclick={() => (dialog = 'setup')} disabled={!!overview.problem}>
    {overview.hasMail ? 'Change email' : 'Set up email'}
  </Button>
</Row>

{#if dialog === 'setup' && overview.hostedBy}
  <AddressChange onclose={close} />
{:else if dialog === 'setup'}
  <StagedChange title="Set up email" savedAtOnce="Email is set up" onclose={close}>
    {#snippet form(next, cancel)}
      <MailSetup {overview} ondone={next} onclose={cancel} />
    {/snippet}
  </StagedChange>
{:else if dialog === 'test'}
  <AddressPrompt onsubmit={sendTest} onclose={close} />
{:else if dialog === 'remove'}
  <StagedChange
    title="Remove email"
    description="Alerts will no longer reach your mailbox."
    stage={() => api.guardian.remove_mail()}
    onclose={close}
  />
{/if}
