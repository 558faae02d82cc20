<!-- @component Which browser asks about which site, and what allowing it gives away. -->
<script lang="ts">
  import type { Question } from '$generated/browser';
  import Avatar from '$lib/components/Avatar.svelte';
  import { plural } from '$lib/format';

  const MOST_LISTED = 3;

  let { question }: { question: Extract<Question, { about: 'site' }> } = $props();
  const { browser, site, logins, saving } = $derived(question);
</script>

<div class="stack tight">
  <h1>{saving === null ? 'Fill' : 'Save and fill'} logins on this site?</h1>
  <p class="site mono">{site}</p>
  <p class="muted">
    {#if saving !== null}
      {browser} wants to save a login{saving && ` for “${saving}”`}.
    {/if}
    {#if logins.length > 0}
      {saving === null ? browser : 'It'} could then read and update {plural(logins.length, 'login')}:
    {/if}
  </p>
</div>
{#if logins.length > 0}
  <ul class="stack tight">
    {#each logins.slice(0, MOST_LISTED) as [title, username], index (index)}
      <li>
        <Avatar {title} size={28} />
        <strong class="truncate">{title || 'Untitled'}</strong>
        <span class="truncate muted">{username}</span>
      </li>
    {/each}
    {#if logins.length > MOST_LISTED}<li class="muted">and {logins.length - MOST_LISTED} more</li>{/if}
  </ul>
{/if}

<style>
  /* Never cut short: the end of a host is what names its owner. */
  p {
    overflow-wrap: anywhere;
  }

  .site {
    padding: var(--space-2) var(--space-3);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--sunken);
  }

  ul {
    padding: 0;
  }

  li {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }
</style>
