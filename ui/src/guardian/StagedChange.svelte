<!-- @component A security change from the master password to its saving, with an optional form between. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { api, attempt, Button, Dialog, PasswordPrompt } from '$lib';
  import { report } from '../recovery/change/outcome.svelte';
  import Consequences from '../recovery/Consequences.svelte';
  import FinishDialog from '../recovery/FinishDialog.svelte';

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

  async function begin(password: string) {
    await api.vault.begin_change({ password });
    if (form) phase = 'form';
    else await next();
  }

  async function next() {
    await stage?.();
    if (savedAtOnce) {
      report(await api.vault.commit_change(), savedAtOnce);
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
  <FinishDialog {title} reviewed={!!preview} onclose={close} />
{/if}
