<script lang="ts">
  import { toast } from '$lib';
  import StagedChange from '../guardian/StagedChange.svelte';
  import AddressForm from './AddressForm.svelte';

  let { onclose }: { onclose: () => void } = $props();
</script>

<StagedChange title="Set your email address" {onclose}>
  {#snippet form(_, close)}
    <AddressForm ondone={() => (toast('The address is confirmed'), close())} onclose={close} />
  {/snippet}
</StagedChange>
