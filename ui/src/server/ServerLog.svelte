<script lang="ts">
  import type { ServerLogEntry } from '$generated/sync';
  import { Button, Card, Dialog, formatTime, Row } from '$lib';

  let { log, onclose }: { log: ServerLogEntry[]; onclose: () => void } = $props();
</script>

<Dialog
  wide
  title="The server’s log"
  description="What the server says happened to your account, newest first."
  {onclose}
>
  <Card>
    {#each log as { at, text, from }, place (place)}
      <Row title={text} description="{formatTime(at)}, from {from}" />
    {/each}
  </Card>
  {#snippet actions()}<Button onclick={onclose}>Done</Button>{/snippet}
</Dialog>
