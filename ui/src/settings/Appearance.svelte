<script lang="ts">
  import { Button, Card, Page, Row, Select } from '$lib';
  import { KEYS } from '../app/keys';
  import ShortcutsDialog from '../app/ShortcutsDialog.svelte';
  import { preferences, ZOOMS } from './preferences.svelte';

  const THEMES = [
    { value: 'system', label: 'Like the system' },
    { value: 'light', label: 'Light' },
    { value: 'dark', label: 'Dark' },
  ] as const;
  const zooms = ZOOMS.map((value) => ({ value, label: `${value}%` }));

  let showingShortcuts = $state(false);
</script>

<Page title="Appearance">
  <Card>
    <Row title="Theme">
      <Select
        label="Theme"
        hideLabel
        options={THEMES}
        value={preferences.current.theme}
        onchange={(theme) => preferences.change({ theme })}
      />
    </Row>
    <Row title="Zoom" description="Makes everything in this window larger or smaller.">
      <Select
        label="Zoom"
        hideLabel
        options={zooms}
        value={preferences.current.zoom}
        onchange={(zoom) => preferences.change({ zoom })}
      />
    </Row>
    <Row title="Keyboard shortcuts">
      <Button shortcut={KEYS.shortcuts.shortcut} onclick={() => (showingShortcuts = true)}>Show all</Button>
    </Row>
  </Card>
</Page>

{#if showingShortcuts}<ShortcutsDialog onclose={() => (showingShortcuts = false)} />{/if}
