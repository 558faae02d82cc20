<!-- @component A revealed password, with digits and symbols coloured apart from letters. -->
<script lang="ts">
  // Beyond this it is a key rather than something to read out, and colouring would be slow.
  const LONGEST_COLOURED = 512;

  let { text }: { text: string } = $props();
  const runs = $derived(
    text.length > LONGEST_COLOURED
      ? []
      : [...text.matchAll(/(\p{N}+)|([\p{L}\p{M}]+)|[^\p{L}\p{M}\p{N}]+/gu)],
  );
</script>

<span class="mono secret">
  {#each runs as [run, digits, letters], index (index)}<span
      class:digit={digits}
      class:symbol={!digits && !letters}
    >
      {run}
    </span>{:else}{text}{/each}
</span>

<style>
  .secret {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }

  .digit {
    color: var(--digit);
  }

  .symbol {
    color: var(--symbol);
  }
</style>
