<script lang="ts">
  import {
    api,
    type AppError,
    Button,
    Failure,
    formatRelative,
    formatTime,
    Query,
    Select,
    Task,
    toast,
  } from '$lib';

  const REPLACEABLE = ['vault_missing', 'damaged', 'not_a_vault'];

  let { problem, onretry }: { problem: AppError; onretry: () => void } = $props();
  const backups = new Query(() => api.vault.backups());
  const restoring = new Task();
  const options = $derived(
    (backups.value?.list ?? []).map(({ path, savedAt }) => ({
      value: path,
      label: `${formatTime(savedAt)} (${formatRelative(savedAt)})`,
    })),
  );
  let chosen = $derived(options[0]?.value ?? '');

  async function restore() {
    await api.vault.replace_with_backup({ path: chosen });
    toast('The backup is in place');
    onretry();
  }
</script>

<Failure error={problem} />
{#if chosen && REPLACEABLE.includes(problem.code)}
  <Select
    label="Backup"
    hint="It opens with the master password you had at that time. A damaged file is kept beside it."
    {options}
    bind:value={chosen}
  />
  <Failure error={restoring.error} />
  <Button variant="primary" size="large" busy={restoring.busy} onclick={() => restoring.run(restore)}>
    Restore this backup
  </Button>
{:else if backups.value && !chosen}
  <p class="muted">
    This computer has no backup of it. If you have a copy elsewhere, open it or recover from it under “Other
    vaults”.
  </p>
{/if}
<Button onclick={onretry}>Check again</Button>
