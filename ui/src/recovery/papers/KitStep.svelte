<!-- @component The recovery kit of a vault that is being created. -->
<script lang="ts">
  import { api, Button, Failure, Query, Task } from '$lib';
  import KeyPaper from './KeyPaper.svelte';

  let { ondone, onback }: { ondone: () => unknown; onback: () => unknown } = $props();
  const secrets = new Query(() => api.recovery.new_secrets());
  const finishing = new Task();
</script>

{#if secrets.value?.recoveryKey}
  <KeyPaper
    recoveryKey={secrets.value.recoveryKey}
    ondone={() => finishing.run(async () => ondone())}
    busy={finishing.busy}
    {onback}
    backLabel="Back"
  />
{:else if secrets.error}
  <Failure error={secrets.error} />
  <Button onclick={() => onback()}>Back</Button>
{/if}
