<!-- @component The recovery kit of a vault that is being created. -->
<script lang="ts">
  import { api, Banner, Button, ConfirmDialog, Failure, Query, Task } from '$lib';
  import KeyPaper from './KeyPaper.svelte';

  let { ondone, onback }: { ondone: () => unknown; onback: () => unknown } = $props();
  const secrets = new Query(() => api.recovery.new_secrets());
  const finishing = new Task();
  let leaving = $state(false);
</script>

{#if secrets.value?.recoveryKey}
  <Banner>This kit does not work yet. Your vault is made once you have confirmed it.</Banner>
  <KeyPaper
    recoveryKey={secrets.value.recoveryKey}
    ondone={() => finishing.run(async () => ondone())}
    busy={finishing.busy}
    onback={() => (leaving = true)}
    backLabel="Back"
  />
{:else if secrets.error}
  <Failure error={secrets.error} />
  <Button onclick={() => onback()}>Back</Button>
{/if}

{#if leaving}
  <ConfirmDialog
    title="This kit does not work yet"
    description="If you go back, it will open nothing, and you get another. Destroy it if you have printed or saved it."
    action="Go back"
    onconfirm={async () => onback()}
    onclose={() => (leaving = false)}
  />
{/if}
