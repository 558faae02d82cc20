<!-- @component An item's coloured initial, or `icon` in its place. -->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';

  let { title, icon: Icon, size = 32 }: { title: string; icon?: LucideIcon; size?: number } = $props();

  const initial = $derived(/[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase() ?? '•');
  const hue = $derived(
    [...title.slice(0, 32)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 359, 7),
  );
</script>

<span aria-hidden="true" style:--hue={hue} style:--size="{size / 16}rem" data-initial={Icon ? null : initial}>
  {#if Icon}<Icon size={size * 0.55} />{/if}
</span>

<style>
  span {
    display: grid;
    flex: none;
    place-items: center;
    width: var(--size);
    height: var(--size);
    border-radius: 26%;
    background: light-dark(hsl(var(--hue) 65% 90%), hsl(var(--hue) 30% 25%));
    color: light-dark(hsl(var(--hue) 65% 25%), hsl(var(--hue) 75% 84%));
    font-size: calc(var(--size) * 0.46);
    font-weight: 600;
  }

  span[data-initial]::before {
    content: attr(data-initial);
  }
</style>
