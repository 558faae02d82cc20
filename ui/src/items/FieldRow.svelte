<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import type { Snippet } from 'svelte';
  import type { FieldView } from '$generated/vault';
  import { api, IconButton, Query, SecretText } from '$lib';
  import { copy, type Source } from './copy';
  import CopyRow from './CopyRow.svelte';

  interface Props {
    source: Source;
    field: FieldView;
    revealAll?: boolean;
    shortcut?: string;
    children?: Snippet;
  }

  let { source, field, revealAll = false, shortcut, children }: Props = $props();
  let revealed = $derived(revealAll);
  const secret = new Query(async () =>
    revealed && field.text === null ? api.vault.reveal({ ...source, part: field.part }) : undefined,
  );
</script>

<CopyRow label={field.label} {shortcut} oncopy={() => copy(source, field.part)}>
  {#if field.text !== null}
    {field.text}
  {:else if revealed && secret.value !== undefined}
    <SecretText text={secret.value} />
  {:else}
    <span class="mask" role="img" aria-label="Hidden">••••••••••••</span>
  {/if}
  {#snippet tools()}
    {#if field.text === null}
      <IconButton
        icon={revealed ? EyeOff : Eye}
        label="{revealed ? 'Hide' : 'Reveal'} {field.label}"
        onclick={() => (revealed = !revealed)}
      />
    {/if}
    {@render children?.()}
  {/snippet}
</CopyRow>

<style>
  .mask {
    letter-spacing: 0.12em;
  }
</style>
