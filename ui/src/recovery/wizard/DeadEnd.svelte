<script lang="ts">
  import FolderClock from '@lucide/svelte/icons/folder-clock';
  import Keyboard from '@lucide/svelte/icons/keyboard';
  import type { FactorKind } from '$generated/recovery';
  import { attempt, Banner, Button, Card, Row } from '$lib';
  import { FACTORS, inStepOrder, routeName } from '../factors';
  import { recoverFromCopy } from './copy';

  interface Props {
    routes: FactorKind[][];
    have: FactorKind[];
    onback: () => unknown;
    onclose: () => unknown;
  }

  let { routes, have, onback, onclose }: Props = $props();
  const missing = $derived(
    inStepOrder(routes.flat()).filter((kind) => kind !== 'wait' && !have.includes(kind)),
  );
</script>

<Banner title={routes.length > 1 ? 'Any one of these would open it' : 'This would open it'}>
  {#each routes as route, place (place)}<p>{routeName(route)}</p>{/each}
</Banner>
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
