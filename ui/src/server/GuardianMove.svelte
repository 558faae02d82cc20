<!-- @component Moves the guardian to the server or back, first getting the email that its new place needs. -->
<script lang="ts">
  import { api, Query } from '$lib';
  import MailSetup from '../guardian/mail/MailSetup.svelte';
  import StagedChange from '../guardian/StagedChange.svelte';
  import AddressForm from './AddressForm.svelte';

  let {
    toServer,
    serverHasAddress,
    onclose,
  }: { toServer: boolean; serverHasAddress: boolean; onclose: () => void } = $props();
  const overview = new Query(() => api.guardian.overview());
  const needsMail = $derived(overview.value?.enrolled.includes('email') && !(toServer && serverHasAddress));
</script>

{#snippet mail(next: () => Promise<void>, close: () => void)}
  {#if toServer}
    <AddressForm ondone={next} onclose={close} />
  {:else if overview.value}
    <MailSetup overview={overview.value} ondone={next} onclose={close} />
  {/if}
{/snippet}

{#if overview.value}
  <StagedChange
    title={toServer ? 'Move the guardian to the server' : 'Move the guardian to this computer'}
    description="Your recovery kit and your security level stay as they are."
    form={needsMail ? mail : undefined}
    stage={() => api.sync.stage_guardian_move()}
    {onclose}
  >
    {#snippet preview()}
      <p>
        {toServer
          ? 'Email codes, the wait and security keys will survive this computer, and stop someone who is signed in to it. They will not stop the server’s operator working with someone who has your key or shares.'
          : 'Email codes, the wait and security keys will work on this computer only, and are lost with it. They will not stop someone who is signed in to its account.'}
      </p>
      <p class="muted">Backups from before the move open with their master password or the spare route.</p>
    {/snippet}
  </StagedChange>
{/if}
