<!-- @component What was entered leaves one of the vault's copies shut. -->
<script lang="ts">
  import type { ShareProgress, Typed } from '$generated/recovery';
  import { Banner, Button, Failure, Task } from '$lib';
  import TypedStep from './TypedStep.svelte';

  interface Props {
    message: string;
    kind: Typed;
    shares: ShareProgress;
    onadded: () => Promise<unknown>;
    ongoon: () => Promise<unknown>;
    onback: () => unknown;
  }

  let { message, kind, shares, onadded, ongoon, onback }: Props = $props();
  let entering = $state(false);
  const task = new Task();
</script>

<Banner tone="warning">{message}</Banner>
{#if entering}<TypedStep another {kind} {shares} {onadded} />{/if}
<Failure error={task.error} />
<div class="actions">
  <Button onclick={() => onback()}>Back</Button>
  <Button busy={task.busy} onclick={() => task.run(ongoon)}>Go on anyway</Button>
  {#if !entering}
    <Button variant="primary" onclick={() => (entering = true)}>
      {kind === 'trustees' ? 'Enter newer sheets' : 'Enter a newer kit'}
    </Button>
  {/if}
</div>
