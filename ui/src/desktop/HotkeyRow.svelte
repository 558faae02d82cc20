<script lang="ts">
  import { Button, Dialog, Kbd, Row } from '$lib';

  interface Props {
    hotkey: string | null;
    description: string;
    onchange: (hotkey: string | null) => unknown;
  }

  let { hotkey, description, onchange }: Props = $props();
  let recording = $state(false);

  function choose(chosen: string | null) {
    recording = false;
    onchange(chosen);
  }

  /** The letter printed on the key, or its position if that is no Latin letter. */
  function keyName({ key, code }: KeyboardEvent) {
    if (/^[a-z]$/i.test(key)) return key.toUpperCase();
    return /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? code;
  }

  function record(event: KeyboardEvent) {
    const isModifier = ['Control', 'Alt', 'Shift', 'Meta', 'Super', 'Hyper', 'AltGraph'].includes(event.key);
    if (!recording || isModifier || !(event.ctrlKey || event.altKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    const held = { Ctrl: event.ctrlKey, Alt: event.altKey, Shift: event.shiftKey, Super: event.metaKey };
    const modifiers = Object.entries(held).flatMap(([name, down]) => (down ? [name] : []));
    choose([...modifiers, keyName(event)].join('+'));
  }
</script>

<svelte:window onkeydowncapture={record} />

<Row title="Shortcut" {description}>
  {#if hotkey}<Kbd keys={hotkey} />{:else}<span class="muted">Off</span>{/if}
  <Button aria-label="Change the shortcut" onclick={() => (recording = true)}>Change…</Button>
</Row>

{#if recording}
  <Dialog
    title="Press the new shortcut"
    description="Hold Ctrl or Alt, and press a letter, a digit, Space or a function key."
    onclose={() => (recording = false)}
  >
    {#snippet actions()}
      {#if hotkey}<Button onclick={() => choose(null)}>Use no shortcut</Button>{/if}
      <Button onclick={() => (recording = false)}>Cancel</Button>
    {/snippet}
  </Dialog>
{/if}
