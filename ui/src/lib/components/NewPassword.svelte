<!-- @component The form for choosing a master password. It shows what `onsubmit` throws. -->
<script lang="ts">
  import Dices from '@lucide/svelte/icons/dices';
  import type { Snippet } from 'svelte';
  import { api } from '../backend';
  import { Query } from '../query.svelte';
  import { Task } from '../task.svelte';
  import { attempt } from '../toast.svelte';
  import Button from './Button.svelte';
  import Checkbox from './Checkbox.svelte';
  import Failure from './Failure.svelte';
  import SecretField from './SecretField.svelte';
  import StrengthMeter from './StrengthMeter.svelte';

  const SAFE_LEVELS = ['good', 'strong'];

  interface Props {
    label?: string;
    action?: string;
    onsubmit: (password: string) => Promise<unknown>;
    onback?: () => unknown;
    /** Shown above the buttons. */
    children?: Snippet;
  }

  let { label = 'New master password', action = 'Continue', onsubmit, onback, children }: Props = $props();
  let password = $state('');
  let repeated = $state('');
  let shown = $state(false);
  let submitted = $state(false);
  let weak = $state(false);
  let acceptWeak = $state(false);
  let repeatField = $state<SecretField>();
  const task = new Task();
  const strength = new Query(async () => (password ? api.vault.strength({ password }) : undefined));
  const advice = $derived.by(() => {
    if (!strength.value) return 'Five or six unrelated words are easy to remember and very hard to guess.';
    const { warning, suggestions } = strength.value;
    return [warning, suggestions[0]].join(' ').trim() || 'Hard to guess, as long as you use it nowhere else.';
  });
  const differs = $derived(password.normalize() !== repeated.normalize());

  function startOver() {
    submitted = weak = acceptWeak = false;
  }

  async function suggest() {
    password = await api.vault.suggest_passphrase();
    repeated = '';
    shown = true;
    startOver();
    repeatField?.focus();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    submitted = true;
    if (differs) return repeatField?.focus();
    void task.run(async () => {
      weak = !SAFE_LEVELS.includes((await api.vault.strength({ password })).level);
      if (!weak || acceptWeak) await onsubmit(password);
    });
  }
</script>

<form class="stack" onsubmit={submit}>
  <div class="stack tight">
    <SecretField {label} autofocus oninput={startOver} bind:value={password} bind:shown />
    <div class="feedback">
      <span aria-live="polite">
        {#if strength.value}<StrengthMeter level={strength.value.level} />{/if}
      </span>
      <Button variant="link" size="small" icon={Dices} onclick={() => attempt(suggest)}>
        Suggest a passphrase
      </Button>
    </div>
    <p class="advice small muted">
      {advice}
    </p>
  </div>
  <SecretField
    label="Type it again"
    error={submitted && differs ? 'The two passwords are different. Type the same one in both.' : undefined}
    oninput={() => (submitted = false)}
    bind:value={repeated}
    bind:this={repeatField}
  />
  {#if weak}
    <Checkbox
      label="Use it anyway. I understand that someone with a copy of my vault could guess it."
      bind:checked={acceptWeak}
    />
  {/if}
  {@render children?.()}
  <Failure error={task.error} />
  <div class="actions">
    {#if onback}<Button onclick={() => onback()}>Back</Button>{/if}
    <Button type="submit" variant="primary" busy={task.busy} disabled={!password || (weak && !acceptWeak)}>
      {action}
    </Button>
  </div>
</form>

<style>
  .feedback {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
  }

  .advice {
    min-height: 2lh;
  }
</style>
