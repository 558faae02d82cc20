<script lang="ts">
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import { api, attempt, IconButton, Query } from '$lib';
  import { KEYS } from '../app/keys';
  import { copy, type Source } from './copy';
  import CopyRow from './CopyRow.svelte';

  const ENDING_SECONDS = 5;

  let { source }: { source: Source } = $props();
  const code = new Query(() => api.vault.code(source));

  // Asking each second, rather than counting here, stays right across a sleep or a change of the clock.
  $effect(() => {
    const timer = setInterval(() => document.hidden || code.reload(), 1000);
    return () => clearInterval(timer);
  });

  function grouped(digits: string) {
    const half = digits.length / 2;
    return /^(\d\d){3,}$/.test(digits) ? `${digits.slice(0, half)} ${digits.slice(half)}` : digits;
  }
</script>

<CopyRow
  label="One-time password"
  shortcut={source.revision ? undefined : KEYS.copyCode.shortcut}
  oncopy={() => copy(source, { part: 'code' })}
>
  {#if code.error}
    <span class="problem small">{code.error.message}</span>
  {:else}
    <span class="code mono">{grouped(code.value?.code ?? ' ')}</span>
  {/if}
  {#snippet tools()}
    {#if code.value?.period}
      {@const { period } = code.value}
      {@const remaining = code.value.secondsLeft ?? 0}
      <span
        class="timer"
        class:ending={remaining <= ENDING_SECONDS}
        role="timer"
        aria-label="{remaining} seconds left"
      >
        <svg viewBox="0 0 30 30" aria-hidden="true">
          <circle cx="15" cy="15" r="13" stroke="var(--border)" />
          <circle
            cx="15"
            cy="15"
            r="13"
            stroke="currentColor"
            pathLength={period}
            stroke-dasharray="{remaining} {period}"
          />
        </svg>
        {remaining}
      </span>
    {:else if code.value && !source.revision}
      <IconButton
        icon={RefreshCw}
        label="Next code"
        onclick={() => attempt(() => api.vault.next_code({ id: source.id }))}
      />
    {/if}
  {/snippet}
</CopyRow>

<style>
  .code {
    font-size: var(--text-lg);
  }

  .problem {
    color: var(--danger);
  }

  .timer {
    position: relative;
    display: grid;
    place-items: center;
    width: 1.875rem;
    height: 1.875rem;
    color: var(--accent);
    font-size: 0.6875rem;
    font-variant-numeric: tabular-nums;
    font-weight: 600;
  }

  .ending {
    color: var(--danger);
  }

  svg {
    position: absolute;
    inset: 0;
    fill: none;
    stroke-width: 2.5;
    rotate: -90deg;
  }
</style>
