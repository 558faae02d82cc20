<script lang="ts">
  import { Button, Dialog } from '$lib';
  import { outcome } from './outcome.svelte';
  import WhatChanged from './WhatChanged.svelte';

  const onclose = () => (outcome.unread = undefined);
</script>

{#if outcome.unread}
  <Dialog wide title={outcome.unread.title} {onclose}>
    <WhatChanged done={outcome.unread.done}>
      <div class="actions"><Button variant="primary" onclick={onclose}>Done</Button></div>
    </WhatChanged>
  </Dialog>
{/if}
