<!--
  @component Draws only the rows in view. They have one height, so unlike a general virtual list it measures
  nothing, keeps nothing for each row, and draws a jump in one frame.
-->
<script lang="ts">
  import { untrack, type Snippet } from 'svelte';
  import type { HTMLAttributes } from 'svelte/elements';

  const SPARE_ROWS = 2;

  interface Props extends HTMLAttributes<HTMLDivElement> {
    count: number;
    rowHeight: number;
    /** Scrolled into view when it changes, and drawn wherever it is, for screen readers. */
    current: number | undefined;
    /** When this changes, the list starts again from the top. */
    subject: unknown;
    line: Snippet<[number]>;
    onview: (first: number, last: number) => void;
  }

  let { count, rowHeight, current, subject, line, onview, ...rest }: Props = $props();
  let viewport: HTMLDivElement;
  let height = $state(innerHeight);
  let offset = $state(0);
  let shownSubject: unknown;
  const hidden = $derived(height === 0);
  const slots = $derived(Math.ceil(height / rowHeight) + 1 + 2 * SPARE_ROWS);
  const end = $derived(Math.min(count, Math.ceil((offset + height) / rowHeight) + SPARE_ROWS));
  const first = $derived(Math.max(0, end - slots));
  const drawn = $derived.by(() => {
    // A row that leaves hands its slot, and so its elements, to the one that arrives.
    const rows = Array.from({ length: end - first }, (_, place) => ({
      index: first + place,
      slot: (first + place) % slots,
    }));
    const outOfView =
      current !== undefined && current < count && !rows.some(({ index }) => index === current);
    return outOfView ? [...rows, { index: current, slot: -1 }] : rows;
  });

  function offsetShowing(index: number | undefined, from: number): number {
    if (index === undefined) return from;
    return Math.min(index * rowHeight, Math.max(from, (index + 1) * rowHeight - height));
  }

  // Before drawing, so that the rows at the old place are never drawn.
  $effect.pre(() => {
    if (hidden) return;
    void [subject, current];
    untrack(() => (offset = offsetShowing(current, subject === shownSubject ? offset : 0)));
    shownSubject = subject;
  });

  $effect(() => {
    void [subject, current, hidden];
    viewport.scrollTop = untrack(() => offset);
  });

  $effect(() => onview(first, end - 1));
</script>

<div
  {...rest}
  class="viewport"
  bind:this={viewport}
  bind:clientHeight={height}
  onscroll={() => (offset = viewport.scrollTop)}
>
  <div class="all" style:height="{count * rowHeight}px">
    {#each drawn as { index, slot } (slot)}
      <div class="place" style:top="{index * rowHeight}px">
        {@render line(index)}
      </div>
    {/each}
  </div>
</div>

<style>
  .viewport {
    height: 100%;
    overflow-y: auto;
    overflow-anchor: none;
    contain: strict;
  }

  .all {
    position: relative;
  }

  .place {
    position: absolute;
    width: 100%;
  }
</style>
