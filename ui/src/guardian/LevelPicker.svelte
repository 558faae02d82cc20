<script lang="ts">
  import { untrack } from 'svelte';
  import type { GuardianOverview, LevelChoice } from '$generated/guardian';
  import { Banner, Button, Card, Checkbox, Choice, Dialog, Row, Select, Switch } from '$lib';
  import { inView } from './in-view';
  import { DAY, HOUR, LEVELS, waitLength } from './words';

  interface Props {
    overview: GuardianOverview;
    onchoose: (choice: LevelChoice) => void;
    onclose: () => void;
  }

  const LENGTHS = [HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 3 * DAY, 7 * DAY, 14 * DAY, 30 * DAY];

  let { overview, onchoose, onclose }: Props = $props();
  const { policy, enrolled, waitSeconds } = untrack(() => overview);
  const hasTrustees = enrolled.includes('trustees');
  const restedOnGuardian = policy.level !== 'offline' || policy.wait;

  let choice = $state<LevelChoice>({
    level: policy.level,
    spareRoute: policy.spareRoute || !restedOnGuardian,
    wait: policy.wait,
    heirs: policy.heirs && hasTrustees,
    waitSeconds,
    acceptsDeviceRisk: false,
    acceptsNoSpareRoute: false,
  });

  const restsOnGuardian = $derived(choice.level !== 'offline' || choice.wait);
  const waits = $derived(choice.wait || choice.heirs);
  const canSpare = $derived(choice.level !== 'three' || hasTrustees || enrolled.includes('passkey'));
  const spareRoute = $derived(restsOnGuardian && canSpare && choice.spareRoute);
  const isAcknowledged = $derived(
    (choice.level !== 'one' || choice.acceptsDeviceRisk) &&
      (!restsOnGuardian || spareRoute || choice.acceptsNoSpareRoute),
  );
  const spareDescription = $derived.by(() => {
    if (!restsOnGuardian) return 'Not needed: no route depends on the guardian.';
    if (!canSpare) return 'At level 3 it needs a passkey or trustees. Add one first to keep a spare route.';
    const further = choice.level === 'three' ? 'two further factors' : 'a one-time code';
    return `Recommended. Your key and ${further} work anywhere, with no email and no wait.`;
  });

  function submit() {
    if (isAcknowledged) onchoose({ ...choice, spareRoute });
  }
</script>

<Dialog
  title="Security level"
  description="What it takes to get back in without your master password."
  wide
  {onclose}
  onsubmit={submit}
>
  <Choice label="Level" hideLabel bind:value={choice.level} options={LEVELS} />
  {#if choice.level === 'one'}
    <Banner tone="warning">
      <Checkbox
        label="I understand that anyone signed in to this computer’s account can then open my vault."
        bind:checked={choice.acceptsDeviceRisk}
      />
    </Banner>
  {/if}

  <Card>
    <Row title="Spare route" description={spareDescription}>
      <Switch
        label="Spare route"
        bind:checked={() => spareRoute, (on) => (choice.spareRoute = on)}
        disabled={!restsOnGuardian || !canSpare}
      />
    </Row>
    <Row
      title="Make recovery wait"
      description="You are told, and have time to cancel. The spare route never waits."
    >
      <Switch label="Make recovery wait" bind:checked={choice.wait} />
    </Row>
    <Row
      title="Heirs"
      description={hasTrustees
        ? `Your trustees recover ${overview.hostedBy ? 'from your server' : 'on this computer'} after the wait, with no email.`
        : 'Needs trustees. They recover after the wait, with no email.'}
    >
      <Switch label="Heirs" bind:checked={choice.heirs} disabled={!hasTrustees} />
    </Row>
    {#if waits}
      <Row
        title="Length of the wait"
        description={overview.hasMail || choice.level !== 'offline'
          ? 'Longer than you ever stay away from this computer.'
          : 'Without email set up, only this computer will tell you about it.'}
      >
        <Select
          label="Length of the wait"
          hideLabel
          bind:value={choice.waitSeconds}
          options={LENGTHS.map((value) => ({ value, label: waitLength(value) }))}
        />
      </Row>
    {/if}
  </Card>

  {#if restsOnGuardian && !spareRoute}
    <div {@attach inView}>
      <Banner tone="danger">
        <Checkbox
          label="I understand that without a spare route, losing {overview.hostedBy
            ? 'the server'
            : 'this computer'} ends all recovery."
          bind:checked={choice.acceptsNoSpareRoute}
        />
      </Banner>
    </div>
  {/if}

  {#snippet actions()}
    {#if !isAcknowledged}<span class="muted small">Tick each warning to continue.</span>{/if}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" disabled={!isAcknowledged}>Continue</Button>
  {/snippet}
</Dialog>
