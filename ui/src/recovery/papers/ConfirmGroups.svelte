<!-- @component Asks for two groups: of the key, or one from each of its halves. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { Button, Field } from '$lib';
  import { groupsOf } from './Groups.svelte';
  import type { PaperProps } from './paper';

  let { texts, ondone, onback, backLabel, busy }: PaperProps & { texts: string[] } = $props();
  const questions = $state(untrack(() => [0, 1].map(ask)));
  let submitted = $state(false);

  // One early group and one late; never a key's last, which is optional to write down.
  function ask(turn: number) {
    const place = 1 + 3 * turn + Math.floor(Math.random() * 3);
    const label = texts.length > 1 ? `Half ${turn + 1}, group ${place + 1}` : `Group ${place + 1}`;
    return { label, group: groupsOf(texts[turn % texts.length] ?? '')[place] ?? '', typed: '' };
  }

  function isRight({ group, typed }: { group: string; typed: string }) {
    return typed.replace(/[\s\p{Pd}]/gu, '').toUpperCase() === group.toUpperCase();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    submitted = true;
    if (questions.every(isRight) && !busy) ondone();
  }
</script>

<form class="stack" aria-label="Confirm the recovery key" onsubmit={submit}>
  <p>To be sure that your copy works, type two of its groups. They are numbered on the sheet.</p>
  <div class="pair">
    {#each questions as question, place (place)}
      <Field
        label={question.label}
        mono
        autofocus={place === 0}
        error={submitted && !isRight(question) ? 'That does not match. Check your copy.' : undefined}
        oninput={() => (submitted = false)}
        bind:value={question.typed}
      />
    {/each}
  </div>
  <div class="actions">
    <Button onclick={() => onback()}>{backLabel}</Button>
    <Button type="submit" variant="primary" {busy}>Confirm</Button>
  </div>
</form>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(10rem, 1fr));
    align-items: start;
    gap: var(--space-4);
  }
</style>
