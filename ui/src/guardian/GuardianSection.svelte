<!-- @component The recovery centre's level, email and alerts. -->
<script lang="ts">
  import Bell from '@lucide/svelte/icons/bell';
  import Eraser from '@lucide/svelte/icons/eraser';
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import type { GuardianOverview } from '$generated/guardian';
  import { api, Button, Card, Failure, PasswordPrompt, Row, toast } from '$lib';
  import AlertsChange from './AlertsChange.svelte';
  import GuardianTrouble from './GuardianTrouble.svelte';
  import LevelChange from './LevelChange.svelte';
  import { liveQuery } from './live.svelte';
  import MailRow from './mail/MailRow.svelte';
  import { LEVELS, waitLength } from './words';

  const STOPS = {
    here: 'That stops anyone with a copy of the file, but not someone signed in to this computer’s account.',
    hosted:
      'On your server, it stops anyone with the file or this computer, but not the operator working with someone who has your key.',
  };

  const overview = liveQuery(() => api.guardian.overview());
  // A dialog keeps the overview that it opened with, so saving does not change it underfoot.
  let open = $state.raw<{ dialog: 'level' | 'alerts' | 'erase'; overview: GuardianOverview }>();
  const close = () => (open = undefined);

  function describeLevel({ policy, waitSeconds }: GuardianOverview): string {
    const hasGuardedRoutes = policy.level !== 'offline' || policy.wait;
    const notes = [
      LEVELS.find(({ value }) => value === policy.level)?.description,
      policy.wait && `Recovery waits ${waitLength(waitSeconds)}.`,
      policy.heirs && `Heirs can recover after ${waitLength(waitSeconds)}.`,
      hasGuardedRoutes && (policy.spareRoute ? 'The spare route is on.' : 'There is no spare route.'),
    ];
    return notes.filter(Boolean).join(' ');
  }

  function describeAlerts({ alerts, hasMail }: GuardianOverview): string {
    const ways = [alerts.email && hasMail && 'by email', alerts.desktop && 'on this desktop'].filter(Boolean);
    if (ways.length === 0) return 'Off. You still hear about a waiting recovery.';
    return `${alerts.muted.length > 0 ? 'Some' : 'All'} security events are reported ${ways.join(' and ')}.`;
  }

  async function erase(password: string) {
    await api.guardian.erase({ password });
    close();
    toast('The guardian was erased from this computer');
  }
</script>

<Failure error={overview.error} />
{#if overview.value}
  {@const current = overview.value}
  {@const show = (dialog: 'level' | 'alerts' | 'erase') => () => (open = { dialog, overview: current })}
  <GuardianTrouble overview={current} />
  <Card
    title="Guardian"
    description="It holds back part of your vault’s key until an email code or a wait releases it. {current.hostedBy
      ? STOPS.hosted
      : STOPS.here}"
  >
    <Row
      icon={ShieldCheck}
      title="Security level: {LEVELS.find(({ value }) => value === current.policy.level)?.label}"
      description={describeLevel(current)}
    >
      <Button size="small" onclick={show('level')}>Change level</Button>
    </Row>
    <MailRow overview={current} />
    {#if current.inUse}
      <Row icon={Bell} title="Alerts" description={describeAlerts(current)}>
        <Button size="small" onclick={show('alerts')} disabled={!!current.problem}>Change alerts</Button>
      </Row>
    {/if}
    {#if current.hasLeftovers}
      <Row
        icon={Eraser}
        title="Kept for older backups"
        description="This computer’s keychain still has the guardian’s secrets and any mail password."
      >
        <Button size="small" onclick={show('erase')}>Erase</Button>
      </Row>
    {/if}
  </Card>
{/if}

{#if open?.dialog === 'level'}
  <LevelChange overview={open.overview} onclose={close} />
{:else if open?.dialog === 'alerts'}
  <AlertsChange overview={open.overview} onclose={close} />
{:else if open}
  <PasswordPrompt
    title="Erase the guardian"
    description="Backups from when it was in use will then open only with their master password or spare route."
    action="Erase"
    onsubmit={erase}
    onclose={close}
  />
{/if}
