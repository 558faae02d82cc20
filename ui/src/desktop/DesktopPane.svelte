<script lang="ts">
  import { api, Banner, Card, Failure, Page, Row, Switch } from '$lib';
  import HotkeyRow from './HotkeyRow.svelte';
  import { DesktopSettings } from './settings.svelte';

  const settings = new DesktopSettings();
</script>

<Page title="Desktop" description="These choices apply to this computer only.">
  <Failure error={settings.error} />
  {#if settings.value}
    {@const { preferences, hotkeyProblem, desktopManagesHotkey, hasTray, startsAtLogin } = settings.value}
    <Card
      title="Quick access"
      description="A small window to find a login, then copy or type it, from any program."
    >
      <HotkeyRow
        hotkey={preferences.hotkey}
        description={desktopManagesHotkey
          ? 'Your desktop has the last word on it: see its keyboard settings.'
          : 'You can also click the tray icon, or run “sparekey --quick”.'}
        onchange={(hotkey) => settings.change({ hotkey })}
      />
    </Card>
    {#if hotkeyProblem}<Banner tone="warning">{hotkeyProblem}</Banner>{/if}
    <Card title="In the background">
      <Row
        title="Close to the tray"
        description={hasTray
          ? 'Closing the window keeps Sparekey and its shortcut running.'
          : 'This desktop shows no tray, so closing the window quits Sparekey.'}
      >
        <Switch
          label="Close to the tray"
          checked={preferences.closeToTray}
          onchange={(closeToTray) => settings.change({ closeToTray })}
        />
      </Row>
      <Row
        title="Start at login"
        description={hasTray ? 'Locked, in the tray.' : 'Locked, as a minimised window.'}
      >
        <Switch
          label="Start at login"
          checked={startsAtLogin}
          onchange={(enabled) => settings.save(() => api.desktop.set_start_at_login({ enabled }))}
        />
      </Row>
    </Card>
  {/if}
</Page>
