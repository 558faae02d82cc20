<!-- @component Asks before something that cannot be undone. It closes once `onconfirm` succeeds. -->
<script lang="ts">
  import { Task } from '../task.svelte';
  import Button from './Button.svelte';
  import Dialog from './Dialog.svelte';
  import Failure from './Failure.svelte';

  interface Props {
    title: string;
    description: string;
    action: string;
    onconfirm: () => Promise<unknown>;
    onclose: () => unknown;
  }

  let { title, description, action, onconfirm, onclose }: Props = $props();
  const task = new Task();

  async function confirm() {
    if (await task.run(onconfirm)) onclose();
  }
</script>

<Dialog {title} {description} {onclose}>
  <Failure error={task.error} />
  {#snippet actions()}
    <Button onclick={() => onclose()}>Cancel</Button>
    <Button variant="danger" busy={task.busy} onclick={confirm}>{action}</Button>
  {/snippet}
</Dialog>
