<!-- @component A paired browser, and the answers remembered for it. -->
<script lang="ts">
  import Globe from '@lucide/svelte/icons/globe';
  import X from '@lucide/svelte/icons/x';
  import type { PairingView } from '$generated/browser';
  import { api, attempt, Badge, Button, Card, ConfirmDialog, formatDate, IconButton, Row } from '$lib';

  let { pairing }: { pairing: PairingView } = $props();
  let unpairing = $state(false);

  const forget = (site: string) => attempt(() => api.browser.forget_site({ pairing: pairing.id, site }));
</script>

<Card>
  <Row icon={Globe} title={pairing.name} description="Paired on {formatDate(pairing.pairedAt)}">
    <Button aria-label="Unpair {pairing.name}" onclick={() => (unpairing = true)}>Unpair</Button>
  </Row>
  {#each Object.entries(pairing.sites) as [site, allowed] (site)}
    <Row title={site}>
      <Badge tone={allowed ? 'success' : 'danger'}>{allowed ? 'Allowed' : 'Blocked'}</Badge>
      <IconButton icon={X} label="Forget {site}" onclick={() => forget(site)} />
    </Row>
  {/each}
</Card>

{#if unpairing}
  <ConfirmDialog
    title="Unpair {pairing.name}?"
    description="It gets nothing more, and the sites that you allowed or blocked for it are forgotten. You can pair it again."
    action="Unpair"
    onconfirm={() => api.browser.unpair({ pairing: pairing.id })}
    onclose={() => (unpairing = false)}
  />
{/if}
