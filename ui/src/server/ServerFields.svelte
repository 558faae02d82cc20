<script lang="ts">
  import { Field } from '$lib';

  let {
    address = $bindable(),
    fingerprint = $bindable(),
    source,
  }: { address: string; fingerprint: string; source: string } = $props();
</script>

<Field
  label="Server address"
  placeholder="https://vault.example.com:8443"
  inputmode="url"
  autofocus
  data-autofocus
  bind:value={address}
/>
<Field
  label="Fingerprint"
  mono
  hint="It proves that the server is the right one. {source}"
  bind:value={fingerprint}
/>
