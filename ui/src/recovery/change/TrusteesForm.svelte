<!-- @component Names the trustees and stages their shares. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import { api, Button, Failure, Field, IconButton, plural, Select, Task } from '$lib';

  const FEWEST = 2;
  const MOST = 16;

  interface Props {
    current?: { trustees: string[]; threshold: number };
    ondone: () => unknown;
    oncancel: () => unknown;
  }

  let { current, ondone, oncancel }: Props = $props();
  const names = $state(untrack(() => [...(current?.trustees ?? ['', '', ''])]));
  let threshold = $state(untrack(() => current?.threshold ?? FEWEST));
  const task = new Task();
  const spare = $derived(names.length - threshold);
  const options = $derived(
    names
      .slice(1)
      .map((_, index) => ({ value: index + FEWEST, label: `${index + FEWEST} of ${names.length}` })),
  );

  function remove(place: number) {
    names.splice(place, 1);
    threshold = Math.min(threshold, names.length);
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    if (await task.run(() => api.recovery.issue_shares({ names, threshold }))) ondone();
  }
</script>

<form class="stack" onsubmit={submit}>
  <p>
    Trustees are people who each keep one sheet for you. They need no app. Enough of them together stand in
    for your recovery key, so choose people who would not act against you.
  </p>
  <div class="stack tight">
    {#each names.keys() as place (place)}
      <Field
        label="Trustee {place + 1}"
        hideLabel
        placeholder="Name of trustee {place + 1}"
        maxlength={100}
        autofocus={place === 0}
        bind:value={names[place]}
      >
        {#snippet trailing()}
          {#if names.length > FEWEST}<IconButton
              icon={X}
              label="Remove trustee {place + 1}"
              onclick={() => remove(place)}
            />{/if}
        {/snippet}
      </Field>
    {/each}
    <div>
      <Button variant="link" icon={Plus} disabled={names.length === MOST} onclick={() => names.push('')}>
        Add a trustee
      </Button>
    </div>
  </div>
  <Select
    label="Needed to recover"
    hint={spare
      ? `You still get in if ${plural(spare, 'sheet is', 'sheets are')} lost.`
      : 'If even one sheet is lost, the others are useless.'}
    {options}
    bind:value={threshold}
  />
  <Failure error={task.error} />
  <div class="actions">
    <Button onclick={() => oncancel()}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy}>Make the sheets</Button>
  </div>
</form>
