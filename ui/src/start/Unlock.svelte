<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import FileLock from '@lucide/svelte/icons/file-lock';
  import { api, attempt, Button, listen, Menu, nav, Query, Screen, SecretField, session, Task } from '$lib';
  import { features } from '../app/features';
  import UnreadableVault from './UnreadableVault.svelte';

  let { path }: { path: string } = $props();
  let password = $state('');
  let field = $state<SecretField>();
  const unlocking = new Task();
  const file = new Query(() => api.vault.check_vault_file());
  const recent = new Query(() => api.vault.recent_vaults());

  const otherVaults = $derived([
    ...(recent.value ?? [])
      .filter((vault) => vault.path !== path)
      .map((vault) => ({
        title: vault.label,
        icon: FileLock,
        run: () => attempt(() => api.vault.select_vault({ path: vault.path })),
      })),
    { title: 'Open a vault…', icon: FolderOpen, run: () => attempt(() => api.vault.browse_for_vault()) },
    ...features.welcomeActions.map(({ title, icon, run }) => ({
      title: `${title}…`,
      icon,
      run: () => attempt(async () => run()),
    })),
    { title: 'Create a vault…', icon: Plus, run: () => nav.createVault() },
  ]);

  // The backup may have taken the place of this very file.
  $effect(() => listen('backup-offer-changed', checkAgain));

  async function unlock(event: SubmitEvent) {
    event.preventDefault();
    if (!password || (await unlocking.run(() => api.vault.unlock({ password })))) return;
    field?.focus();
    file.reload();
  }

  function checkAgain() {
    unlocking.error = undefined;
    file.reload();
  }
</script>

<Screen logo title={file.error ? 'This vault cannot be opened' : 'Sparekey is locked'}>
  {#each features.lockedBanners as FeatureBanner (FeatureBanner)}<FeatureBanner />{/each}
  {#if file.error}
    <UnreadableVault problem={file.error} onretry={checkAgain} />
  {:else}
    <form class="stack" onsubmit={unlock}>
      <SecretField
        label="Master password"
        autofocus
        error={unlocking.error?.message}
        oninput={() => (unlocking.error = undefined)}
        bind:value={password}
        bind:this={field}
      />
      <Button type="submit" variant="primary" size="large" wide busy={unlocking.busy}>Unlock</Button>
    </form>
    {#if unlocking.error?.code === 'tampered'}
      <p class="small muted">To use a backup, move {path} somewhere else and choose Unlock again.</p>
    {/if}
    {#each features.unlockExtras as Extra (Extra)}<Extra />{/each}
    <div class="centred">
      <Button variant="link" onclick={() => nav.recover(path)}>Forgot your password?</Button>
    </div>
  {/if}
  <div class="vault small">
    <FileLock size={16} color="var(--text-muted)" />
    <span class="truncate" title={path}>{session.status.name}</span>
    <Menu entries={otherVaults}>
      {#snippet trigger(props)}<Button {...props} variant="link">Other vaults</Button>{/snippet}
    </Menu>
  </div>
</Screen>

<style>
  .centred {
    text-align: center;
  }

  .vault {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    margin-top: var(--space-2);
    padding-top: var(--space-3);
    border-top: 1px solid var(--border);
  }

  .vault span {
    flex: 1;
  }
</style>
