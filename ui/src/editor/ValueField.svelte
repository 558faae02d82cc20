<!-- @component The input that suits a field's type. -->
<script lang="ts">
  import Dices from '@lucide/svelte/icons/dices';
  import type { FieldType } from '$generated/vault';
  import { api, Button, Field, IconButton, Query, SecretField, StrengthMeter } from '$lib';
  import GeneratorDialog from '../generator/GeneratorDialog.svelte';

  interface Props {
    label: string;
    hideLabel?: boolean;
    type: FieldType;
    /** Offers the generator and shows the strength. */
    isPassword?: boolean;
    value: string;
  }

  let { label, hideLabel, type, isPassword = false, value = $bindable() }: Props = $props();
  let generating = $state(false);
  // A one-line input would silently drop the line breaks of an imported value.
  const hasLines = /[\r\n]/.test(value);
  let uncovered = $state(value === '');
  const strength = new Query(async () =>
    isPassword && value ? api.vault.strength({ password: value }) : undefined,
  );
</script>

{#if type === 'secretMultiline' || (type === 'secret' && hasLines)}
  {#if uncovered}
    <Field {label} {hideLabel} mono rows={4} bind:value />
  {:else}
    <Field {label} {hideLabel} value="••••••••••••" readonly>
      {#snippet trailing()}
        <Button variant="ghost" size="small" onclick={() => (uncovered = true)}>Show and edit</Button>
      {/snippet}
    </Field>
  {/if}
{:else if type === 'secret'}
  <div class="secret">
    <SecretField {label} {hideLabel} bind:value>
      {#snippet trailing()}
        {#if isPassword}<IconButton
            icon={Dices}
            label="Generate a password"
            onclick={() => (generating = true)}
          />{/if}
      {/snippet}
    </SecretField>
    {#if strength.value}<span class="strength"><StrengthMeter level={strength.value.level} /></span>{/if}
  </div>
{:else}
  <Field
    {label}
    {hideLabel}
    rows={type === 'multiline' || hasLines ? 3 : undefined}
    placeholder={type === 'date' ? 'YYYY-MM-DD' : undefined}
    bind:value
  />
{/if}

{#if generating}
  <GeneratorDialog onuse={(password) => (value = password)} onclose={() => (generating = false)} />
{/if}

<style>
  .secret {
    position: relative;
  }

  .strength {
    position: absolute;
    top: 0;
    right: 0;
    display: flex;
  }
</style>
