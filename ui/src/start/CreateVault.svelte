<script lang="ts">
  import { onMount } from 'svelte';
  import { api, attempt, Button, Failure, nav, NewPassword, Screen, session, Task } from '$lib';
  import { features } from '../app/features';
  import LostVault from './LostVault.svelte';

  const steps = ['Master password', 'Recovery kit', ...features.firstRunSteps.map(({ name }) => name)];

  let { afterwards }: { afterwards?: () => unknown } = $props();
  let path = $state('');
  let staged = $state(false);
  /** Counts through the optional steps, once the vault exists. */
  let optional = $state(-1);
  const optionalStep = $derived(features.firstRunSteps[optional]);
  const creating = new Task();

  onMount(() => void attempt(async () => (path = await api.vault.suggest_vault_path())));

  async function choosePlace() {
    path = (await api.vault.choose_vault_path()) ?? path;
  }

  async function begin(password: string) {
    await api.vault.begin_vault({ path, password });
    staged = true;
  }

  async function create() {
    await api.vault.commit_change();
    await session.refresh();
    advance();
  }

  function advance() {
    if (features.firstRunSteps[optional + 1]) return void (optional += 1);
    const next = afterwards;
    nav.endJourney();
    next?.();
  }

  async function goBack() {
    await api.vault.cancel_change();
    creating.error = undefined;
    staged = false;
  }
</script>

{#if optionalStep}
  <Screen wide {steps} current={2 + optional} title={optionalStep.title}>
    <optionalStep.component ondone={advance} />
  </Screen>
{:else if staged}
  <Screen wide {steps} current={1} title="Save your recovery kit">
    <Failure error={creating.error} />
    <features.kitStep ondone={() => creating.run(create)} onback={() => attempt(goBack)} />
  </Screen>
{:else}
  <Screen
    {steps}
    title="Choose a master password"
    description="It is the only password you will need to remember."
  >
    <LostVault {path} />
    <NewPassword label="Master password" onsubmit={begin} onback={() => nav.endJourney()}>
      <div class="place small muted">
        <span class="truncate" title={path}>Kept in {path}</span>
        <Button
          variant="link"
          aria-label="Change where the vault is kept"
          onclick={() => attempt(choosePlace)}
        >
          Change
        </Button>
      </div>
    </NewPassword>
  </Screen>
{/if}

<style>
  .place {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-3);
  }
</style>
