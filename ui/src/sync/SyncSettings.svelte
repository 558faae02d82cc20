<script lang="ts">
  import FolderSync from '@lucide/svelte/icons/folder-sync';
  import { api, attempt, Banner, Button, Card, Failure, formatRelative, Page, Row, Task } from '$lib';
  import ServerSettings from '../server/ServerSettings.svelte';
  import { watchSync } from './overview';

  const ABOUT_FOLDERS =
    'Dropbox, Syncthing, a network drive or a USB stick carries it to your other computers.';

  const sync = watchSync();
  const task = new Task();
  const folder = $derived(sync.value?.folder);
</script>

<Page
  title="Sync"
  description="Sparekey keeps a sealed copy in a folder or on a server, and merges changes both ways. Without a connection it works as usual, and catches up later."
>
  {#if folder?.problem}
    <Banner tone="warning" title="Sync is waiting">{folder.problem.message}</Banner>
  {:else}
    <Failure error={task.error ?? sync.error} />
  {/if}
  {#if folder}
    <Card title="Folder" description={ABOUT_FOLDERS}>
      <Row
        icon={FolderSync}
        title={folder.file}
        description={folder.syncedAt
          ? `Synced ${formatRelative(folder.syncedAt)}`
          : 'Not synced since unlocking'}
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
  {#if sync.value}<ServerSettings server={sync.value.server} onsynced={() => sync.reload()} />{/if}
</Page>
