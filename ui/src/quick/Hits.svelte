<script lang="ts">
  import type { Hit } from '$generated/quick';
  import Avatar from '$lib/components/Avatar.svelte';
  import { avatarIcon } from '../items/kinds';

  interface Props {
    hits: Hit[];
    index: number;
    onchoose: () => unknown;
  }

  let { hits, index = $bindable(), onchoose }: Props = $props();

  $effect(() => document.getElementById(`hit-${hits[index]?.id}`)?.scrollIntoView({ block: 'nearest' }));

  // WebKit also reports a move when a row appears under a resting pointer.
  function follow(event: MouseEvent, position: number) {
    if (event.movementX || event.movementY) index = position;
  }

  function choose(position: number) {
    index = position;
    onchoose();
  }
</script>

<div id="hits" role="listbox" aria-label="Items">
  {#each hits as hit, position (hit.id)}
    <button
      id="hit-{hit.id}"
      type="button"
      role="option"
      tabindex="-1"
      aria-selected={position === index}
      onmousemove={(event) => follow(event, position)}
      onclick={() => choose(position)}
    >
      <Avatar title={hit.title} icon={avatarIcon(hit.kind)} size={28} />
      <strong class="truncate">{hit.title || 'Untitled'}</strong>
      <span class="truncate muted">{hit.subtitle}</span>
    </button>
  {/each}
</div>

<style>
  div {
    padding: var(--space-2);
    overflow-y: auto;
    scroll-padding: var(--space-2);
  }

  button {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    width: 100%;
    height: 2.5rem;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
  }

  button[aria-selected='true'] {
    background: var(--accent-soft);
  }

  strong {
    flex: none;
    max-width: 60%;
  }
</style>
