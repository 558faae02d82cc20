<script lang="ts">
  import FolderSync from '@lucide/svelte/icons/folder-sync';
  import type { PlaceKind } from '$generated/sync';
  import { api, attempt, Banner, Button, Card, Failure, formatRelative, Page, Row, Task } from '$lib';
  import ServerSettings from '../server/ServerSettings.svelte';
  import { watchSync } from './overview';

  const ABOUT_FOLDERS =
    'Dropbox, Syncthing, a network drive or a USB stick carries it to your other computers.';

  const sync = watchSync();
  const task = new Task();
  const folder = $derived(sync.value?.folder);
  const lags = (place: PlaceKind) => Boolean(sync.value?.lagging.some(({ kind }) => kind === place));
</script>

<Page
  title="Sync"
  description="Sparekey keeps a sealed copy in a folder or on a server, and merges changes both ways. Without a connection it works as usual, and catches up later."
>
  {#if folder?.problem && !lags('folder')}
    <Banner tone="warning" title="Sync is waiting">{folder.problem.message}</Banner>
  {:else if !folder?.problem}
    <Failure error={task.error ?? sync.error} />
  {/if}
  {#each sync.value?.lagging ?? [] as { kind, text } (kind)}
    <Banner tone="warning" title={kind === 'folder' ? 'The sync folder is behind' : 'The server is behind'}>
      {text}
    </Banner>
  {/each}
  {#if folder}
    <Card title="Folder" description={ABOUT_FOLDERS}>
      <Row
        icon={FolderSync}
        title={folder.file}
        description={folder.syncedAt ? `Last synced ${formatRelative(folder.syncedAt)}` : 'Not in step yet'}
      >
        <Button busy={task.busy} onclick={() => task.run(() => api.sync.sync_now())}>Sync now</Button>
      </Row>
      <Row
        title="On another computer"
        description="Choose “Join a synced vault” on the welcome screen, and pick that file."
      />
      <Row
        title="Stop syncing"
        description="The vault stays on this computer, and the copy stays in the folder."
      >
        <Button onclick={() => attempt(() => api.sync.stop())}>Stop</Button>
      </Row>
    </Card>
  {:else if sync.value}
    <Card title="Folder" description={ABOUT_FOLDERS}>
      <Row
        icon={FolderSync}
        title="No folder"
        description="Whoever can read the folder can try to guess your master password, so it should be a strong one."
      >
        <Button busy={task.busy} onclick={() => task.run(() => api.sync.choose_folder())}>
          Choose a folder
        </Button>
      </Row>
    </Card>
  {/if}
  {#if sync.value}<ServerSettings
      server={sync.value.server}
      lags={lags('server')}
      onsynced={() => sync.reload()}
    />{/if}
</Page>
