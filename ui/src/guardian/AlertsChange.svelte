<script lang="ts">
  import { untrack } from 'svelte';
  import type { AlertSettings, GuardianOverview, Topic } from '$generated/guardian';
  import { api, Button, Card, Dialog, Row, Switch } from '$lib';
  import AddressPrompt from './mail/AddressPrompt.svelte';
  import StagedChange from './StagedChange.svelte';

  const TOPICS: { topic: Topic; title: string; description?: string }[] = [
    { topic: 'recovery', title: 'Recoveries', description: 'A waiting one is always reported.' },
    { topic: 'failedUnlocks', title: 'Failed unlocks', description: 'From three in a row, at most hourly.' },
    { topic: 'password', title: 'A new master password or key' },
    { topic: 'profile', title: 'A change of security profile' },
    { topic: 'factors', title: 'A factor, device or level changed' },
  ];

  let { overview, onclose }: { overview: GuardianOverview; onclose: () => void } = $props();
  let alerts = $state<AlertSettings>(untrack(() => structuredClone(overview.alerts)));
  let saving = $state(false);

  function setTopic(topic: Topic, on: boolean) {
    alerts.muted = alerts.muted.filter((muted) => muted !== topic).concat(on ? [] : [topic]);
  }
</script>

{#snippet address(next: () => Promise<void>, close: () => void)}
  <AddressPrompt
    onsubmit={(address) => api.guardian.restate_address({ address }).then(next)}
    onclose={close}
  />
{/snippet}

{#if saving}
  <StagedChange
    title="Change alerts"
    form={alerts.email && overview.hasMail && !overview.address ? address : undefined}
    stage={() => api.guardian.set_alerts({ alerts })}
    savedAtOnce="Alerts changed"
    {onclose}
  />
{:else}
  <Dialog title="Alerts" {onclose} onsubmit={() => (saving = true)}>
    <Card title="Tell me">
      <Row title="By email" description={overview.hasMail ? undefined : 'Set up email first.'}>
        <Switch
          label="By email"
          bind:checked={() => alerts.email && overview.hasMail, (on) => (alerts.email = on)}
          disabled={!overview.hasMail}
        />
      </Row>
      <Row title="On this desktop"><Switch label="On this desktop" bind:checked={alerts.desktop} /></Row>
    </Card>
    <Card title="About">
      {#each TOPICS as { topic, title, description } (topic)}
        <Row {title} {description}>
          <Switch
            label={title}
            bind:checked={() => !alerts.muted.includes(topic), (on) => setTopic(topic, on)}
          />
        </Row>
      {/each}
    </Card>
    {#snippet actions()}
      <Button onclick={onclose}>Cancel</Button>
      <Button type="submit" variant="primary">Save</Button>
    {/snippet}
  </Dialog>
{/if}
