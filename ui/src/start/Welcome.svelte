<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import { api, Card, Failure, nav, Row, Screen, Task } from '$lib';
  import { features } from '../app/features';
  import type { WelcomeAction } from '../lib/extension';
  import LostVault from './LostVault.svelte';

  const GROUPS: Record<WelcomeAction['group'], string> = {
    new: 'I am new here',
    lockedOut: 'I am locked out',
    returning: 'I have a vault',
  };
  const actions: WelcomeAction[] = [
    {
      group: 'new',
      title: 'Create a vault',
      description: 'It takes about a minute.',
      icon: Plus,
      run: () => nav.createVault(),
    },
    {
      group: 'returning',
      title: 'Open a vault',
      description: 'It is in a .sparekey file.',
      icon: FolderOpen,
      run: () => api.vault.browse_for_vault(),
    },
    ...features.welcomeActions,
  ];
  const task = new Task();
</script>

{#snippet choices(wanted: WelcomeAction['group'])}
  <Card title={GROUPS[wanted]}>
    {#each actions.filter(({ group }) => group === wanted) as { title, description, icon, run } (title)}
      <Row {title} {description} {icon} onclick={() => task.run(async () => run())} />
    {/each}
  </Card>
{/snippet}

<Screen
  logo
  wide
  title="Welcome to Sparekey"
  description="Your passwords, in one file on your own computer, with a way back in if you forget."
>
  <LostVault />
  {@render choices('new')}
  <div class="others">
    {@render choices('returning')}
    {@render choices('lockedOut')}
  </div>
  <Failure error={task.error} />
</Screen>

<style>
  .others {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(16rem, 1fr));
    align-items: start;
    gap: var(--space-4);
  }
</style>
