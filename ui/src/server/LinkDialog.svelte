<script lang="ts">
  import { api, Button, Dialog, Failure, Field, Task } from '$lib';
  import StagedChange from '../guardian/StagedChange.svelte';
  import ServerFields from './ServerFields.svelte';

  let { onclose }: { onclose: () => void } = $props();
  let link = $state({ address: '', fingerprint: '', username: '', invitation: '' });
  const task = new Task();
</script>

<StagedChange
  title="Link a server"
  description="You will get a new recovery kit, which says where the server is."
  stage={() => api.sync.stage_link(link)}
  {onclose}
>
  {#snippet form(next, close)}
    <Dialog
      wide
      title="Link a server"
      description="The server gets your vault sealed, and cannot open it. Its operator could try to guess your master password."
      onclose={close}
      onsubmit={() => task.run(next)}
    >
      <ServerFields
        bind:address={link.address}
        bind:fingerprint={link.fingerprint}
        source="It comes with the invitation."
      />
      <Field label="Invitation" mono bind:value={link.invitation} />
      <Field
        label="User name"
        hint="Choose one. You sign in with it on other computers."
        bind:value={link.username}
      />
      <Failure error={task.error} />
      {#snippet actions()}
        <Button onclick={close}>Cancel</Button>
        <Button
          type="submit"
          variant="primary"
          busy={task.busy}
          disabled={!link.address || !link.invitation || !link.username}
        >
          Link
        </Button>
      {/snippet}
    </Dialog>
  {/snippet}
</StagedChange>
