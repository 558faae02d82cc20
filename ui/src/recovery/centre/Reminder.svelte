<script lang="ts">
  import { api, attempt, Banner, Button, Query, session } from '$lib';
  import Rehearsal from './Rehearsal.svelte';

  const due = new Query(() => (void session.revision, api.recovery.rehearsal_is_due()));
  let rehearsing = $state(false);

  async function putOff() {
    await api.recovery.put_off_rehearsal();
    due.reload();
  }
</script>

{#if due.value}
  <Banner title="Could you still get back in?">
    It has been half a year. A rehearsal takes a minute and changes nothing.
    {#snippet actions()}
      <Button size="small" onclick={() => (rehearsing = true)}>Rehearse now</Button>
      <Button size="small" variant="ghost" onclick={() => attempt(putOff)}>Not this time</Button>
    {/snippet}
  </Banner>
{/if}
{#if rehearsing}<Rehearsal onclose={() => (rehearsing = false)} />{/if}
