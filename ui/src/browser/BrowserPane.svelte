<script lang="ts">
  import type { Browser } from '$generated/browser';
  import {
    api,
    attempt,
    Badge,
    Banner,
    Button,
    Card,
    ConfirmDialog,
    Failure,
    Page,
    Query,
    Row,
    session,
    Switch,
  } from '$lib';
  import Pairing from './Pairing.svelte';

  const settings = new Query(() => (void session.revision, api.browser.settings()));
  let takingOver = $state<Browser>();

  const change = (work: Promise<unknown>) => work.finally(() => settings.reload());
  const setEnabled = (enabled: boolean) => attempt(() => change(api.browser.set_enabled({ enabled })));
</script>

<svelte:window onfocus={() => settings.reload()} />

<Page title="Browser" description="These choices apply to this computer only.">
  <Failure error={settings.error} />
  {#if settings.value}
    {@const { enabled, browsers, pairings } = settings.value}
    <Card>
      <Row
        title="Fill and save logins in the browser"
        description="Through the KeePassXC-Browser extension, while Sparekey is running."
      >
        <Switch label="Fill and save logins in the browser" checked={enabled} onchange={setEnabled} />
      </Row>
      {#each enabled ? browsers : [] as [browser, answerer] (browser)}
        <Row
          title={browser}
          description={answerer === 'another'
            ? 'KeePassXC or another program answers the extension.'
            : undefined}
        >
          {#if answerer === 'sparekey'}
            <Badge tone="success">Ready</Badge>
          {:else if answerer === 'another'}
            <Button onclick={() => (takingOver = browser)}>Use Sparekey instead</Button>
          {:else}
            <Button onclick={() => setEnabled(true)}>Set up</Button>
          {/if}
        </Row>
      {/each}
    </Card>
    {#if enabled && browsers.length === 0}
      <Banner tone="warning" title="No browser was found">
        Start Firefox, Chrome, Chromium, Edge or Brave once, then come back here. Snap and Flatpak browsers
        are not supported.
      </Banner>
    {:else if enabled && pairings.length === 0}
      <Card title="Pair a browser" description="Changing the master password ends every pairing.">
        <Row
          title="1. Add the extension"
          description="Look for KeePassXC-Browser in your browser's add-on store."
        />
        <Row
          title="2. Choose Connect"
          description="Click the extension's icon. If it offers Reload, choose that first."
        />
        <Row
          title="3. Approve it here"
          description="Sparekey asks once about the browser, and later about each site."
        />
      </Card>
    {/if}
    {#each pairings as pairing (pairing.id)}<Pairing {pairing} />{/each}
  {/if}
</Page>

{#if takingOver}
  {@const browser = takingOver}
  <ConfirmDialog
    title="Use Sparekey in {browser}?"
    description="Only one program can answer the extension, so KeePassXC will stop filling logins in {browser}. Turning this feature off gives the browser back to it."
    action="Use Sparekey"
    onconfirm={() => change(api.browser.take_over({ browser }))}
    onclose={() => (takingOver = undefined)}
  />
{/if}
