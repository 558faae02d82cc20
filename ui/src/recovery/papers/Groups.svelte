<!-- @component A key, half or share in numbered groups, as its sheet has it. -->
<script lang="ts" module>
  /** The groups that messages count, which leaves out a half's or share's opening word. */
  export function groupsOf(text: string): string[] {
    return text.replace(/^(HALF|SHARE)-/, '').split('-');
  }
</script>

<script lang="ts">
  let { text, label }: { text: string; label: string } = $props();
  const groups = $derived(text.split('-'));
  const opensWithWord = $derived(groups.length > groupsOf(text).length);
</script>

<ol class="mono" class:long={groups.length > 8} aria-label={label}>
  {#each groups as group, place (place)}<li class:group={place > 0 || !opensWithWord}>{group}</li>{/each}
</ol>

<style>
  ol {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(max(6.5rem, 22%), 1fr));
    gap: var(--space-2);
    padding: var(--space-4);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-lg);
    background: var(--surface);
    font-size: var(--text-xl);
    font-weight: 600;
    list-style: none;
    counter-reset: group;
  }

  .long {
    grid-template-columns: repeat(auto-fit, minmax(4.25rem, 1fr));
    padding: var(--space-3);
    font-size: var(--text-md);
  }

  li {
    cursor: text;
    text-align: center;
  }

  .group::after {
    counter-increment: group;
    content: counter(group);
    display: block;
    color: var(--text-muted);
    font: var(--text-xs) var(--font);
  }
</style>
