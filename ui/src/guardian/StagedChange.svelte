<!-- @component A security change from the master password to its saving, with an optional form between. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { api, attempt, Button, Dialog, PasswordPrompt, toast } from '$lib';
  import Consequences from '../recovery/Consequences.svelte';
  import FinishChange, { PHASE_TITLES, type Phase } from '../recovery/FinishChange.svelte';

  interface Props {
    title: string;
    description?: string;
    /** Adds to the staged change, after the form if there is one. */
    stage?: () => Promise<unknown>;
    form?: Snippet<[next: () => Promise<void>, close: () => void]>;
    /** Shown once it is staged, with its consequences, for the user to accept. */
    preview?: Snippet;
    /** For a change that closes no route and issues nothing: it is saved at once, with this toast. */
    savedAtOnce?: string;
    onclose: () => void;
  }

  let { title, description, stage, form, preview, savedAtOnce, onclose }: Props = $props();
  let phase = $state<'password' | 'form' | 'preview' | 'finish'>('password');
  let finishing = $state<Phase>('preparing');

  async function begin(password: string) {
    await api.vault.begin_change({ password });
    if (form) phase = 'form';
    else await next();
  }

  async function next() {
    await stage?.();
    if (savedAtOnce) {
      await api.vault.commit_change();
      toast(savedAtOnce);
      onclose();
    } else {
      phase = preview ? 'preview' : 'finish';
    }
  }

  function close() {
    void attempt(() => api.vault.cancel_change());
    onclose();
  }
</script>

{#if phase === 'password'}
  <PasswordPrompt {title} {description} onsubmit={begin} onclose={close} />
{:else if phase === 'form'}
  {@render form?.(next, close)}
{:else if phase === 'preview'}
  <Dialog
    {title}
    description="Nothing has changed yet."
    wide
    onclose={close}
    onsubmit={() => (phase = 'finish')}
  >
    <Consequences />
    {@render preview?.()}
    {#snippet actions()}
      <Button onclick={close}>Cancel</Button>
      <Button type="submit" variant="primary">Continue</Button>
    {/snippet}
  </Dialog>
{:else}
  <Dialog title={PHASE_TITLES[finishing] ?? title} wide onclose={close}>
    <FinishChange reviewed={!!preview} bind:phase={finishing} ondone={onclose} oncancel={close} />
  </Dialog>
{/if}
