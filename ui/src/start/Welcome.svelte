<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import { api, Card, Failure, nav, Row, Screen, Task } from '$lib';
  import { features } from '../app/features';

  const task = new Task();
</script>

<Screen
  logo
  title="Welcome to Sparekey"
  description="Your passwords, in one file on your own computer, with a way back in if you forget."
>
  <Card>
    <Row
      icon={Plus}
      title="Create a vault"
      description="It takes about a minute."
      onclick={() => nav.createVault()}
    />
    <Row
      icon={FolderOpen}
      title="Open a vault"
      description="A .sparekey file that you already have."
      onclick={() => task.run(() => api.vault.browse_for_vault())}
    />
    {#each features.welcomeActions as { run, ...action } (action.title)}
      <Row {...action} onclick={() => task.run(async () => run())} />
    {/each}
  </Card>
  <Failure error={task.error} />
</Screen>
