<script lang="ts">
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import { untrack } from 'svelte';
  import type { Recipe } from '$generated/vault';
  import {
    api,
    attempt,
    Button,
    Checkbox,
    Dialog,
    Failure,
    IconButton,
    Query,
    SecretText,
    Select,
    StrengthMeter,
  } from '$lib';
  import { announceCopy } from '../items/copy';

  const STYLES = [
    { value: false, label: 'Random characters' },
    { value: true, label: 'Words' },
  ];
  const SEPARATORS = [
    { value: '-', label: 'Hyphens' },
    { value: ' ', label: 'Spaces' },
    { value: '.', label: 'Full stops' },
    { value: '_', label: 'Underscores' },
  ];

  interface Props {
    initial: Recipe;
    onuse?: (password: string) => unknown;
    onclose: () => void;
  }

  let { initial, onuse, onclose }: Props = $props();
  const recipe = $state(untrack(() => initial));
  const generated = new Query(() => api.vault.generate({ recipe: $state.snapshot(recipe) }));

  async function accept() {
    if (!generated.value) return;
    const { text } = generated.value;
    if (onuse) onuse(text);
    else announceCopy('Password', await api.vault.copy_text({ text }));
    onclose();
  }
</script>

<Dialog title="Generator" {onclose} onsubmit={() => attempt(accept)}>
  <div class="stack tight">
    <div class="result">
      <output aria-label="Generated password"><SecretText text={generated.value?.text ?? ''} /></output>
      <IconButton icon={RefreshCw} label="Another" onclick={() => generated.reload()} />
    </div>
    {#if generated.value}
      {@const { level, bits } = generated.value.strength}
      <div class="strength">
        <StrengthMeter {level} /><span class="small muted">{Math.floor(bits)} bits</span>
      </div>
    {/if}
    <Failure error={generated.error} />
  </div>
  <Select label="Made of" options={STYLES} bind:value={recipe.useWords} />
  {#if recipe.useWords}
    <label class="slider">
      <span>{recipe.passphrase.words} words</span>
      <input type="range" aria-label="Words" min="3" max="12" bind:value={recipe.passphrase.words} />
    </label>
    <div class="options">
      <div>
        <Checkbox label="Capitals" bind:checked={recipe.passphrase.capitalize} />
        <Checkbox label="A digit" bind:checked={recipe.passphrase.digit} />
      </div>
      <Select label="Separator" hideLabel options={SEPARATORS} bind:value={recipe.passphrase.separator} />
    </div>
  {:else}
    <label class="slider">
      <span>{recipe.password.length} characters</span>
      <input type="range" aria-label="Length" min="4" max="80" bind:value={recipe.password.length} />
    </label>
    <div class="options">
      <Checkbox label="Small letters" bind:checked={recipe.password.lowercase} />
      <Checkbox label="Capitals" bind:checked={recipe.password.uppercase} />
      <Checkbox label="Digits" bind:checked={recipe.password.digits} />
      <Checkbox label="Symbols" bind:checked={recipe.password.symbols} />
      <Checkbox label="Avoid look-alikes" bind:checked={recipe.password.avoidLookAlikes} />
    </div>
  {/if}
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button type="submit" variant="primary" data-autofocus disabled={Boolean(generated.error)}>
      {onuse ? 'Use this password' : 'Copy'}
    </Button>
  {/snippet}
</Dialog>

<style>
  .result {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: 4.5rem;
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-4);
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--sunken);
  }

  output {
    flex: 1;
    font-size: var(--text-lg);
    -webkit-user-select: none;
    user-select: none;
  }

  .strength {
    display: flex;
    justify-content: space-between;
  }

  .slider {
    display: grid;
    grid-template-columns: 7rem 1fr;
    align-items: center;
    font-variant-numeric: tabular-nums;
  }

  .options {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-1);
  }
</style>
