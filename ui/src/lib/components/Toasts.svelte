<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import X from '@lucide/svelte/icons/x';
  import { attempt, dismiss, toasts, type Toast } from '../toast.svelte';
  import Button from './Button.svelte';
  import IconButton from './IconButton.svelte';

  let now = $state(Date.now());

  $effect(() => {
    if (!toasts.at(-1)) return;
    now = Date.now();
    const timer = setInterval(() => {
      now = Date.now();
      toasts.filter(({ until }) => until <= now).forEach(dismiss);
    }, 500);
    return () => clearInterval(timer);
  });

  function act(shown: Toast) {
    dismiss(shown);
    void attempt(() => shown.action?.run());
  }
</script>

<div class="toasts" role="status">
  {#each toasts as shown (shown)}
    <div class="toast">
      {#if shown.tone === 'danger'}
        <CircleAlert size={16} color="var(--danger)" />
      {:else}
        <CircleCheck size={16} color="var(--success)" />
      {/if}
      <span>{shown.message}</span>
      {#if shown.countdown}
        <span class="countdown muted" aria-live="off">
          Clears in {Math.ceil((shown.until - now) / 1000)} s
        </span>
      {/if}
      {#if shown.action}<Button variant="link" onclick={() => act(shown)}>{shown.action.label}</Button>{/if}
      <IconButton icon={X} label="Dismiss" onclick={() => dismiss(shown)} />
    </div>
  {/each}
</div>

<style>
  .toasts {
    position: fixed;
    inset: auto var(--space-4) var(--space-4);
    z-index: 30;
    display: grid;
    justify-items: center;
    gap: var(--space-2);
    pointer-events: none;
  }

  /* Clear of the buttons of a dialog that fills a small window. */
  :global(body:has([role='dialog'])) .toasts {
    justify-items: start;
  }

  .toast {
    display: flex;
    align-items: center;
    gap: 0.625rem;
    max-width: 36rem;
    padding: 0.375rem 0.375rem 0.375rem 0.875rem;
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow-lg);
    overflow-wrap: anywhere;
    pointer-events: auto;
  }

  .countdown {
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
