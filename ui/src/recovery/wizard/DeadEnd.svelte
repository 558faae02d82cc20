<script lang="ts">
  import FolderClock from '@lucide/svelte/icons/folder-clock';
  import Keyboard from '@lucide/svelte/icons/keyboard';
  import type { FactorKind, Way } from '$generated/recovery';
  import { attempt, Banner, Button, Card, Failure, Row, Task } from '$lib';
  import { FACTORS, inStepOrder, routeName } from '../factors';
  import { recoverFromCopy } from './copy';
  import { isGiven } from './ways';

  interface Props {
    ways: Way[];
    have: FactorKind[];
    oncheck: () => Promise<unknown>;
    onback: () => unknown;
    onclose: () => unknown;
  }

  let { ways, have, oncheck, onback, onclose }: Props = $props();
  let checked = $state(false);
  const checking = new Task();
  const open = $derived(ways.filter(({ obstacle }) => !obstacle));
  const obstacles = $derived([...new Set(ways.flatMap(({ obstacle }) => obstacle ?? []))]);
  const missing = $derived(
    inStepOrder(open.flatMap(({ needs }) => needs)).filter((kind) => !isGiven(kind) && !have.includes(kind)),
  );

  async function check() {
    checked = false;
    checked = await checking.run(oncheck);
  }
</script>

{#if open.length > 0}
  <Banner title={open.length > 1 ? 'Any one of these would open it here' : 'This would open it here'}>
    {#each open as { needs }, place (place)}<p>{routeName(needs)}</p>{/each}
  </Banner>
{/if}
{#if obstacles.length > 0}
  <Card title="What does not work here at present">
    {#each obstacles as obstacle (obstacle)}
      {@const stopped = ways.filter((way) => way.obstacle === obstacle)}
      <Row title={stopped.map(({ needs }) => routeName(needs)).join(' · ')} description={obstacle} />
    {/each}
  </Card>
  <div class="cluster">
    <Button size="small" busy={checking.busy} onclick={check}>Check again</Button>
    <span class="small muted" role="status">{checked ? 'Checked just now.' : ''}</span>
  </div>
  <Failure error={checking.error} />
{/if}
<Card title="Where to look">
  {#each missing as kind (kind)}
    <Row icon={FACTORS[kind].icon} title={FACTORS[kind].name} description={FACTORS[kind].whereToLook} />
  {/each}
  <Row
    icon={Keyboard}
    title="Your password"
    description="Check Caps Lock and the keyboard layout. There is no limit on tries, and it often comes back after a night’s sleep."
  />
  <Row
    icon={FolderClock}
    title="An older copy"
    description="A backup opens with the password and papers of its time."
  >
    <Button size="small" onclick={() => attempt(recoverFromCopy)}>Recover from a copy</Button>
  </Row>
</Card>
<div class="actions">
  <Button onclick={() => onclose()}>Close</Button>
  <Button variant="primary" onclick={() => onback()}>I found something</Button>
</div>
