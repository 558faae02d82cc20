<!-- @component A centred column that fills the window: welcome, unlock and the wizards. -->
<script lang="ts">
  import { tick, type Snippet } from 'svelte';
  import logoUrl from '../../../../icons/icon.svg';
  import Steps from './Steps.svelte';

  interface Props {
    title: string;
    description?: string;
    logo?: boolean;
    wide?: boolean;
    steps?: readonly string[];
    current?: number;
    children: Snippet;
  }

  let { title, description, logo, wide, steps, current = 0, children }: Props = $props();
  let heading = $state<HTMLElement>();

  // The button that led here is gone, and would leave a screen reader silent and Tab without a start.
  $effect(() => {
    if (title) void tick().then(() => document.activeElement === document.body && heading?.focus());
  });
</script>

<main>
  <div class="column stack" class:wide>
    {#if steps}<Steps {steps} {current} />{/if}
    <header>
      {#if logo}<img src={logoUrl} alt="" width="72" height="72" />{/if}
      <h1 tabindex="-1" bind:this={heading}>{title}</h1>
      {#if description}<p class="muted">{description}</p>{/if}
    </header>
    {@render children()}
  </div>
</main>

<style>
  main {
    position: relative;
    display: flex;
    height: 100%;
    overflow-y: auto;
    background: var(--sunken);
  }

  .column {
    width: 28rem;
    max-width: 100%;
    margin: auto;
    padding: var(--space-5);
  }

  .wide {
    width: 40rem;
  }

  header {
    display: grid;
    justify-items: center;
    gap: var(--space-2);
    margin: var(--space-2) 0;
    text-align: center;
    overflow-wrap: anywhere;
  }

  img {
    margin-bottom: var(--space-2);
  }

  h1 {
    font-size: var(--text-2xl);
  }

  h1:focus {
    outline: none;
  }
</style>
