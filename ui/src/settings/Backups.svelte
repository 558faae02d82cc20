<script lang="ts">
  import {
    api,
    attempt,
    Button,
    Card,
    Failure,
    formatRelative,
    formatSize,
    formatTime,
    Page,
    Query,
    Row,
    session,
    toast,
  } from '$lib';
  import OutdatedBackups from './OutdatedBackups.svelte';
  import RestoreDialog from './RestoreDialog.svelte';

  const backups = new Query(() => (void session.revision, api.vault.backups()));
  let restoring = $state<string>();

  async function chooseFile() {
    restoring = (await api.vault.choose_backup()) ?? undefined;
  }
</script>

<Page
  title="Backups"
  description="Sparekey keeps the last 10 saves and one a day for 30 days, up to 1 GiB. They are on this computer, so keep a copy somewhere else too."
>
  <OutdatedBackups ondeleted={() => backups.reload()} />
  <Card>
    <Row title="This vault" description={session.status.path ?? ''}>
      <Button
        onclick={() => attempt(async () => (await api.vault.save_copy()) && toast('A sealed copy is saved'))}
      >
        Save a copy
      </Button>
      <Button onclick={() => attempt(chooseFile)}>Restore from a file</Button>
    </Row>
  </Card>
  <Failure error={backups.error} />
  {#if backups.value}
    <Card title="Automatic backups" description={backups.value.folder}>
      {#each backups.value.list as { path, savedAt, size }, index (path)}
        <Row
          title={formatTime(savedAt)}
          description="{formatRelative(savedAt)} · {formatSize(size)}{index === 0 ? ' · newest' : ''}"
        >
          <Button size="small" onclick={() => (restoring = path)}>Restore</Button>
        </Row>
      {:else}
        <Row title="No backups yet" description="One is made each time the vault is saved." />
      {/each}
    </Card>
    {#if backups.value.others.length > 0}
      <Card
        title="Backups of an earlier vault"
        description="Another vault was once kept in this place. With its master password you can bring its items into this one."
      >
        {#each backups.value.others as { path, savedAt, size } (path)}
          <Row title={formatTime(savedAt)} description="{formatRelative(savedAt)} · {formatSize(size)}">
            <Button size="small" onclick={() => (restoring = path)}>Bring items in</Button>
          </Row>
        {/each}
      </Card>
    {/if}
  {/if}
</Page>

{#if restoring}<RestoreDialog path={restoring} onclose={() => (restoring = undefined)} />{/if}
