<!-- @component Tells the user what a security key wants. Mount it before a ceremony; unmounting cancels it. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { api, attempt, Banner, Button, listen, SecretField } from '$lib';

  const WORDS = {
    insert: 'Plug in your security key.',
    touch: 'Touch your security key.',
    system: 'Follow the prompt from your system.',
  };
  type Prompt = keyof typeof WORDS | 'pin' | 'wrongPin';

  let { active }: { active: boolean } = $props();
  let prompt = $state<Prompt>();
  let pin = $state('');
  let field = $state<SecretField>();

  $effect(() => listen<Prompt>('security-key-prompt', (next) => (prompt = next)));
  $effect(() => {
    if (!active) [prompt, pin] = [undefined, ''];
  });
  $effect(() => field?.focus());
  onDestroy(() => void attempt(() => api.guardian.cancel_security_key()));

  function sendPin() {
    const typed = pin;
    if (!typed) return;
    [prompt, pin] = [undefined, ''];
    void attempt(() => api.guardian.enter_pin({ pin: typed }));
  }

  function sendOnEnter(event: KeyboardEvent) {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    sendPin();
  }
</script>

{#if prompt === 'pin' || prompt === 'wrongPin'}
  <SecretField
    bind:this={field}
    label="Security key PIN"
    bind:value={pin}
    error={prompt === 'wrongPin' ? 'That PIN is wrong. The key locks itself after a few more.' : undefined}
    onkeydowncapture={sendOnEnter}
  />
  <div class="actions"><Button variant="primary" disabled={!pin} onclick={sendPin}>Send PIN</Button></div>
{:else if prompt}
  <Banner>{WORDS[prompt]}</Banner>
{/if}
