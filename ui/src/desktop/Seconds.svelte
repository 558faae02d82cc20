<!-- @component A choice of time-outs, or never. -->
<script lang="ts">
  import { plural, Select } from '$lib';

  interface Props {
    label: string;
    value: number | null;
    choices: number[];
    onchange: (seconds: number | null) => unknown;
  }

  let { label, value, choices, onchange }: Props = $props();

  function inWords(seconds: number) {
    if (seconds % 3600 === 0) return plural(seconds / 3600, 'hour');
    return seconds % 60 === 0 ? plural(seconds / 60, 'minute') : plural(seconds, 'second');
  }

  // The settings file may hold a time that is not on offer.
  const times = $derived(value === null || choices.includes(value) ? choices : [value, ...choices]);
  const options = $derived([
    ...times.map((seconds) => ({ value: seconds, label: `After ${inWords(seconds)}` })),
    { value: null, label: 'Never' },
  ]);
</script>

<div><Select {label} hideLabel {value} {options} {onchange} /></div>

<style>
  div {
    width: 10.5rem;
  }
</style>
