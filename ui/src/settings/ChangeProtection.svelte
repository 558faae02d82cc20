<script lang="ts">
  import { untrack } from 'svelte';
  import type { Profile, Protection } from '$generated/vault';
  import { api, AppError, Banner, Field, PasswordPrompt, Select } from '$lib';
  import { report } from '../recovery/change/outcome.svelte';
  import { CIPHERS, PROFILES } from './protection';

  let { current, onclose }: { current: Protection; onclose: () => void } = $props();
  const { profile: before, cipher: cipherBefore } = untrack(() => current);
  const start = before.name === 'custom' ? before : { memoryMib: 128, passes: 4, lanes: 4 };
  let name = $state(before.name);
  let cipher = $state(cipherBefore);
  const custom = $state({ memory: `${start.memoryMib}`, passes: `${start.passes}`, lanes: `${start.lanes}` });

  function whole(text: string): number {
    if (/^\d{1,9}$/.test(text.trim())) return Number(text);
    throw new AppError('not_a_number', 'Memory, passes and lanes must be whole numbers.');
  }

  async function apply(password: string) {
    const profile: Profile =
      name === 'custom'
        ? { name, memoryMib: whole(custom.memory), passes: whole(custom.passes), lanes: whole(custom.lanes) }
        : { name };
    const done = await api.vault.set_protection({ password, protection: { profile, cipher } });
    report(done, 'The encryption is changed');
    onclose();
  }
</script>

<PasswordPrompt title="Change the encryption" action="Apply" autofocus={false} onsubmit={apply} {onclose}>
  <Select
    label="Key derivation"
    hint={PROFILES.find(({ value }) => value === name)?.description}
    options={PROFILES}
    bind:value={name}
  />
  {#if name === 'custom'}
    <div class="parameters">
      <Field label="Memory (MiB)" hint="19 to 4096" inputmode="numeric" bind:value={custom.memory} />
      <Field label="Passes" hint="2 to 64" inputmode="numeric" bind:value={custom.passes} />
      <Field label="Lanes" hint="1 to 16" inputmode="numeric" bind:value={custom.lanes} />
    </div>
  {:else if name === 'legacy'}
    <Banner tone="warning" title="Legacy is much weaker">
      Someone with a copy of your vault can try passwords far faster on graphics cards.
    </Banner>
  {/if}
  <Select label="Cipher" options={CIPHERS} bind:value={cipher} />
</PasswordPrompt>

<style>
  .parameters {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: var(--space-3);
  }
</style>
