<!-- @component The details of a mail server that has no preset. -->
<script lang="ts">
  import type { MailSettings, Security } from '$generated/guardian';
  import { api, Button, Failure, Field, Select, Task } from '$lib';

  const SECURITIES: { value: Security; label: string; port: number }[] = [
    { value: 'tls', label: 'TLS', port: 465 },
    { value: 'startTls', label: 'STARTTLS', port: 587 },
    { value: 'none', label: 'None (localhost)', port: 25 },
  ];
  const HIGHEST_PORT = 65535;

  let { server = $bindable(), address }: { server: MailSettings; address: string } = $props();
  const picking = new Task();

  function setPort(text: string) {
    server.port = Math.min(Number(text.replace(/\D/g, '')), HIGHEST_PORT);
  }

  function suggestPort(security: Security) {
    const usual = SECURITIES.find(({ value }) => value === security);
    if (usual && SECURITIES.some(({ port }) => port === server.port)) server.port = usual.port;
  }

  async function pickCertificate() {
    server.privateCa = await api.guardian.pick_certificate();
  }
</script>

<div class="fields">
  <div class="half">
    <Field label="SMTP server" placeholder="smtp.example.com" bind:value={server.host} />
  </div>
  <Select label="Encryption" bind:value={server.security} options={SECURITIES} onchange={suggestPort} />
  <Field label="Port" inputmode="numeric" bind:value={() => String(server.port || ''), setPort} />
  <div class="half"><Field label="User name" bind:value={server.username} /></div>
  <div class="half">
    <Field label="Sender’s address" inputmode="email" placeholder={address} bind:value={server.sender} />
  </div>
</div>

{#if server.security !== 'none'}
  <p class="cluster small muted">
    {#if server.privateCa}
      Only your private certificate authority is trusted for this server.
      <Button variant="link" size="small" onclick={() => (server.privateCa = null)}>
        Use the system’s instead
      </Button>
    {:else}
      The server’s certificate is always checked.
      <Button variant="link" size="small" onclick={() => picking.run(pickCertificate)}>
        Use a private authority
      </Button>
    {/if}
  </p>
  <Failure error={picking.error} />
{/if}

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: var(--space-4);
  }

  .half {
    grid-column: span 2;
  }

  @media (width < 36rem) {
    .fields {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
  }
</style>
