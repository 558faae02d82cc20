<!-- @component The end of the staged change, in a dialog that cannot be closed on its papers unawares. -->
<script lang="ts">
  import { Dialog } from '$lib';
  import FinishChange, { PHASE_TITLES, type Phase } from './FinishChange.svelte';

  let { title, reviewed, onclose }: { title: string; reviewed?: boolean; onclose: () => unknown } = $props();
  let phase = $state<Phase>('preparing');
  let finish = $state<{ leave: () => void }>();
</script>

<Dialog wide title={PHASE_TITLES[phase] ?? title} onclose={() => finish?.leave()}>
  <FinishChange {reviewed} bind:phase bind:this={finish} ondone={onclose} oncancel={onclose} />
</Dialog>
