<!-- @component Picks a level, gets the email that it needs, and shows the consequence before saving. -->
<script lang="ts">
  import type { GuardianOverview, LevelChoice, LevelPreview } from '$generated/guardian';
  import { api } from '$lib';
  import AddressForm from '../server/AddressForm.svelte';
  import LevelPicker from './LevelPicker.svelte';
  import AddressPrompt from './mail/AddressPrompt.svelte';
  import MailSetup from './mail/MailSetup.svelte';
  import RoutePreview from './RoutePreview.svelte';
  import StagedChange from './StagedChange.svelte';

  let { overview, onclose }: { overview: GuardianOverview; onclose: () => void } = $props();
  let chosen = $state.raw<LevelChoice>();
  let staged = $state.raw<LevelPreview>();
</script>

{#snippet mail(next: () => Promise<void>, close: () => void)}
  {#if overview.hostedBy}
    <AddressForm ondone={next} onclose={close} />
  {:else}
    <MailSetup {overview} ondone={next} onclose={close} />
  {/if}
{/snippet}

{#snippet address(next: () => Promise<void>, close: () => void)}
  <AddressPrompt
    onsubmit={(address) => api.guardian.restate_address({ address }).then(next)}
    onclose={close}
  />
{/snippet}

{#if chosen}
  {@const choice = chosen}
  {@const needsMail = choice.level !== 'offline' && !overview.hasMail}
  {@const needsAddress = (choice.wait || choice.heirs) && overview.mail && !overview.address}
  <StagedChange
    title="Change the security level"
    description="Nothing changes until you have seen the consequences."
    form={needsMail ? mail : needsAddress ? address : undefined}
    stage={async () => (staged = await api.guardian.choose_level({ choice }))}
    {onclose}
  >
    {#snippet preview()}{#if staged}<RoutePreview {...staged} />{/if}{/snippet}
  </StagedChange>
{:else}
  <LevelPicker {overview} onchoose={(choice) => (chosen = choice)} {onclose} />
{/if}
