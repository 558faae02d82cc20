<script lang="ts">
  import { Select } from '$lib';
  import type { ImportFlow } from './flow.svelte';

  const ENCODINGS: Record<string, string> = {
    'UTF-8': 'Unicode',
    'windows-1252': 'Western European',
    macintosh: 'Western European, Mac',
    'windows-1250': 'Central European',
    'windows-1251': 'Cyrillic',
    'windows-1253': 'Greek',
    'windows-1254': 'Turkish',
    'windows-1255': 'Hebrew',
    'windows-1256': 'Arabic',
    'windows-1257': 'Baltic',
    'windows-1258': 'Vietnamese',
    'windows-874': 'Thai',
    Shift_JIS: 'Japanese',
    GBK: 'Simplified Chinese',
    Big5: 'Traditional Chinese',
    'EUC-KR': 'Korean',
  };

  let { flow }: { flow: ImportFlow } = $props();
  const value = $derived(flow.settings.encoding ?? flow.preview?.guessedEncoding ?? 'UTF-8');
  const options = $derived(
    Object.entries({ [value]: 'Guessed', ...ENCODINGS }).map(([name, language]) => ({
      value: name,
      label: `${language} (${name})`,
    })),
  );
</script>

<Select
  label="Text encoding"
  {value}
  {options}
  disabled={flow.reading.busy}
  onchange={(encoding) => flow.adjust({ encoding })}
/>
