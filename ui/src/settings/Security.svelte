<script lang="ts">
  import { api, Banner, Button, Card, Failure, Page, Query, Row, session } from '$lib';
  import ChangePassword from './ChangePassword.svelte';
  import ChangeProtection from './ChangeProtection.svelte';
  import OutdatedBackups from './OutdatedBackups.svelte';
  import { CIPHERS, PROFILES } from './protection';

  const protection = new Query(() => (void session.revision, api.vault.protection()));
  let changing = $state<'password' | 'protection'>();
  const onclose = () => (changing = undefined);
</script>

<Page title="Security">
  <OutdatedBackups />
  <Card>
    <Row
      title="Master password"
      description="Opens this vault. Your recovery kit keeps working after a change."
    >
      <Button onclick={() => (changing = 'password')}>Change password</Button>
    </Row>
  </Card>
  <Failure error={protection.error} />
  {#if protection.value}
    {@const { profile, cipher } = protection.value}
    {@const known = PROFILES.find(({ value }) => value === profile.name)}
    <Card
      title="Advanced"
      description="These slow down someone who has a copy of your vault and is guessing its password. They do not stop malware on this computer."
    >
      <Row
        title="Key derivation: {known?.label}"
        description={profile.name === 'custom'
          ? `Argon2id with ${profile.memoryMib} MiB, ${profile.passes} passes and ${profile.lanes} lanes.`
          : known?.description}
      >
        <Button onclick={() => (changing = 'protection')}>Change encryption</Button>
      </Row>
      <Row title="Cipher: {CIPHERS.find(({ value }) => value === cipher)?.label}" />
    </Card>
    {#if profile.name === 'legacy'}
      <Banner tone="warning">
        Legacy is far cheaper to attack with graphics cards. Choose Standard unless a rule forbids it.
      </Banner>
    {/if}
    {#if changing === 'protection'}<ChangeProtection current={protection.value} {onclose} />{/if}
  {/if}
</Page>

{#if changing === 'password'}<ChangePassword {onclose} />{/if}
