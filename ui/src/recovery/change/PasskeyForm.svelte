<!-- @component Stages a new passkey, or changes to one. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { FactorSummary } from '$generated/recovery';
  import { api, Button, Checkbox, Failure, Field, Task } from '$lib';
  import PasskeyButton from '../PasskeyButton.svelte';

  interface Props {
    current?: FactorSummary;
    mayUnlock: boolean;
    ondone: () => unknown;
    oncancel: () => unknown;
  }

  let { current, mayUnlock, ondone, oncancel }: Props = $props();
  let name = $state(untrack(() => current?.name ?? ''));
  let unlocks = $state(untrack(() => current?.unlocks ?? mayUnlock));
  let button = $state<PasskeyButton>();
  const saving = new Task();

  async function create() {
    await api.recovery.add_passkey({ name, unlocks });
    ondone();
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    const id = current?.id;
    if (!id) button?.start();
    else if (await saving.run(() => api.recovery.edit_passkey({ id, name, unlocks }))) ondone();
  }
</script>

<form class="stack" onsubmit={submit}>
  <Field
    label="Passkey name"
    hint="Where it is kept, such as “Phone” or “Blue security key”."
    maxlength={100}
    autofocus
    bind:value={name}
  />
  {#if mayUnlock}
    <div class="stack tight">
      <Checkbox label="Let it unlock the vault by itself" bind:checked={unlocks} />
      <p class="small muted">
        {unlocks
          ? 'Anyone who can use this passkey and has the vault file needs no password.'
          : 'It will then only count when you require a further factor.'}
      </p>
    </div>
  {:else}
    <p class="small muted">
      With your settings a passkey is a further factor, and never opens the vault alone. If it cannot make an
      encryption key, it counts only at level 3, as a security key.
    </p>
  {/if}
  <Failure error={saving.error} />
  {#if !current}
    <PasskeyButton label="Create it in the browser" disabled={!name.trim()} run={create} bind:this={button} />
  {/if}
  <div class="actions">
    <Button onclick={() => oncancel()}>Cancel</Button>
    {#if current}<Button type="submit" variant="primary" busy={saving.busy} disabled={!name.trim()}>
        Save
      </Button>{/if}
  </div>
</form>
