<script lang="ts">
  import { Card, Failure, Page, Row, Switch } from '$lib';
  import QuickUnlockCard from './QuickUnlockCard.svelte';
  import Seconds from './Seconds.svelte';
  import { DesktopSettings } from './settings.svelte';

  const settings = new DesktopSettings();
</script>

<Page title="Locking" description="These choices apply to this computer only.">
  <QuickUnlockCard />
  <Failure error={settings.error} />
  {#if settings.value}
    {@const { preferences, hearsAbsence } = settings.value}
    <Card title="Automatic lock">
      <Row title="When Sparekey is not used" description="Time that the computer spends asleep counts too.">
        <Seconds
          label="Lock when not used"
          value={preferences.lockAfterSeconds}
          choices={[60, 300, 600, 1800, 3600, 14400]}
          onchange={(lockAfterSeconds) => settings.change({ lockAfterSeconds })}
        />
      </Row>
      {#if hearsAbsence}
        <Row title="When the computer sleeps">
          <Switch
            label="Lock when the computer sleeps"
            checked={preferences.lockOnSleep}
            onchange={(lockOnSleep) => settings.change({ lockOnSleep })}
          />
        </Row>
        <Row title="When the screen locks">
          <Switch
            label="Lock when the screen locks"
            checked={preferences.lockOnScreenLock}
            onchange={(lockOnScreenLock) => settings.change({ lockOnScreenLock })}
          />
        </Row>
      {:else}
        <Row title="Sleep and screen lock" description="Sparekey does not notice them on this system yet." />
      {/if}
    </Card>
    <Card title="Clipboard">
      <Row
        title="Clear what Sparekey copied"
        description="Also on locking and quitting. Clipboard history is asked to skip it, but any program can read it until then."
      >
        <Seconds
          label="Clear the clipboard"
          value={preferences.clearClipboardSeconds}
          choices={[10, 30, 60, 120, 300]}
          onchange={(clearClipboardSeconds) => settings.change({ clearClipboardSeconds })}
        />
      </Row>
    </Card>
  {/if}
</Page>
