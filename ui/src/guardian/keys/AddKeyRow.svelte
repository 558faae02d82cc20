<script lang="ts">
  import Usb from '@lucide/svelte/icons/usb';
  import { Button, Row } from '$lib';
  import StagedChange from '../StagedChange.svelte';
  import AddKeyDialog from './AddKeyDialog.svelte';

  let adding = $state(false);
</script>

<Row
  icon={Usb}
  title="Security keys"
  description="A USB key or Windows Hello, as the further factor at level 3."
>
  <Button size="small" onclick={() => (adding = true)}>Add a security key</Button>
</Row>

{#if adding}
  <StagedChange
    title="Add a security key"
    savedAtOnce="The security key was added"
    onclose={() => (adding = false)}
  >
    {#snippet form(next, close)}
      <AddKeyDialog ondone={next} onclose={close} />
    {/snippet}
  </StagedChange>
{/if}
