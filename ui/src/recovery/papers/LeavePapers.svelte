<!-- @component Says what leaving means for papers that are not confirmed. -->
<script lang="ts">
  import type { NewPapers } from '$generated/recovery';
  import { api, Button, Dialog, Failure, Task } from '$lib';
  import { report } from '../change/outcome.svelte';
  import { standingOf } from './standing.svelte';

  interface Props {
    shown: NewPapers;
    onleave: () => unknown;
    onstay: () => unknown;
  }

  let { shown, onleave, onstay }: Props = $props();
  const task = new Task();
  const { title, description } = $derived(wording(shown));

  function wording({ workAlready, isSaved, replaceOthers }: NewPapers) {
    const { title, text } = standingOf(shown);
    if (!isSaved) {
      const old = replaceOthers ? ' Your old ones keep working.' : '';
      return {
        title,
        description: `If you leave now, they open nothing: destroy any that you have printed or saved.${old}`,
      };
    }
    if (!workAlready) return { title, description: `${text} Sparekey will ask which to keep.` };
    return replaceOthers
      ? {
          title: 'Both the old and the new papers work',
          description: 'Keep both for now. The next time you unlock, Sparekey will ask which to keep.',
        }
      : { title, description: 'The next time you unlock, Sparekey will ask whether to keep them.' };
  }

  async function discard() {
    const done = await api.recovery.discard_papers();
    if (done) report(done, 'The new papers no longer work');
    onleave();
  }
</script>

<Dialog {title} {description} onclose={onstay}>
  <Failure error={task.error} />
  {#snippet actions()}
    {#if shown.isSaved}
      <span><Button busy={task.busy} onclick={() => task.run(discard)}>Discard the new papers</Button></span>
    {/if}
    <Button onclick={() => onleave()}>{shown.isSaved ? 'Leave' : 'Leave anyway'}</Button>
    <Button variant="primary" onclick={() => onstay()}>Stay</Button>
  {/snippet}
</Dialog>

<style>
  span {
    margin-right: auto;
  }
</style>
