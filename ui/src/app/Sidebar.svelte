<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import Archive from '@lucide/svelte/icons/archive';
  import Dices from '@lucide/svelte/icons/dices';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Folder from '@lucide/svelte/icons/folder';
  import LayoutGrid from '@lucide/svelte/icons/layout-grid';
  import Lock from '@lucide/svelte/icons/lock';
  import Settings from '@lucide/svelte/icons/settings';
  import Split from '@lucide/svelte/icons/split';
  import Star from '@lucide/svelte/icons/star';
  import Tag from '@lucide/svelte/icons/tag';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Scope } from '$generated/vault';
  import { formatCount, Kbd, nav, session } from '$lib';
  import logoUrl from '../../../icons/icon.svg';
  import type { Browser } from '../items/browser.svelte';
  import { kindIcon } from '../items/kinds';
  import { features } from './features';
  import { KEYS } from './keys';
  import NavEntry from './NavEntry.svelte';

  const TOOL_ICONS = { generator: Dices, settings: Settings, lock: Lock };
  const STEP = 25;

  interface Props {
    browser: Browser;
    tools: Record<keyof typeof TOOL_ICONS, () => unknown>;
    onnavigate: () => void;
  }

  let { browser, tools, onnavigate }: Props = $props();
  const limits = $state({ folders: STEP, tags: STEP });
  const counts = $derived(browser.overview.value);

  function go(action: () => unknown) {
    onnavigate();
    action();
  }
</script>

{#snippet place(scope: Scope, icon: LucideIcon, count: number, depth = 0)}
  {@const current = !nav.page && JSON.stringify(scope) === JSON.stringify(browser.scope)}
  <NavEntry
    title={browser.titleOf(scope)}
    {icon}
    {depth}
    {current}
    onclick={() => go(() => browser.open(scope))}
  >
    {count ? formatCount(count) : ''}
  </NavEntry>
{/snippet}

{#snippet more(group: keyof typeof limits, length: number)}
  {#if length > limits[group]}
    <NavEntry title="More {group}" icon={Ellipsis} onclick={() => (limits[group] *= 4)} />
  {/if}
{/snippet}

<nav aria-label="Vault">
  <header title={session.status.path}>
    <img src={logoUrl} alt="" width="26" height="26" />
    <strong class="truncate">{session.status.name}</strong>
  </header>
  <div class="places">
    {#if counts}
      {@render place({ of: 'all' }, LayoutGrid, counts.all)}
      {@render place({ of: 'favourites' }, Star, counts.favourites)}
      {#if counts.conflicts}{@render place({ of: 'conflicts' }, Split, counts.conflicts)}{/if}
      {#each features.pages as page (page.id)}
        <NavEntry
          title={page.title}
          icon={page.icon}
          current={nav.page === page.id}
          onclick={() => go(() => nav.openPage(page.id))}
        >
          <page.badge />
        </NavEntry>
      {/each}

      {#if counts.kinds.length > 0}<h2>Kinds</h2>{/if}
      {#each counts.kinds as { name, count } (name)}
        {@render place({ of: 'kind', name }, kindIcon(name), count)}
      {/each}

      {#if counts.folders.length > 0}<h2>Folders</h2>{/if}
      {#each counts.folders.slice(0, limits.folders) as { name, count } (name)}
        {@render place({ of: 'folder', name }, Folder, count, name.split('/').length - 1)}
      {/each}
      {@render more('folders', counts.folders.length)}

      {#if counts.tags.length > 0}<h2>Tags</h2>{/if}
      {#each counts.tags.slice(0, limits.tags) as { name, count } (name)}
        {@render place({ of: 'tag', name }, Tag, count)}
      {/each}
      {@render more('tags', counts.tags.length)}

      <span class="gap"></span>
      {@render place({ of: 'archive' }, Archive, counts.archive)}
      {@render place({ of: 'trash' }, Trash, counts.trash)}
    {/if}
  </div>
  <footer>
    {#each features.sidebarStatus as Status (Status)}<Status />{/each}
    {#each ['generator', 'settings', 'lock'] as const as tool (tool)}
      <NavEntry
        title={KEYS[tool].title}
        icon={TOOL_ICONS[tool]}
        current={nav.page === tool}
        onclick={() => go(tools[tool])}
      >
        <Kbd keys={KEYS[tool].shortcut} />
      </NavEntry>
    {/each}
  </footer>
</nav>

<style>
  nav,
  .places,
  footer {
    display: flex;
    flex-direction: column;
  }

  nav {
    height: 100%;
    overflow-y: auto;
    background: var(--sunken);
  }

  header {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    height: 3.5rem;
    padding: 0 0.8125rem;
  }

  .places {
    flex: 1;
    gap: 1px;
    padding: 0 var(--space-2) var(--space-2);
    overflow-y: auto;
  }

  h2 {
    padding: var(--space-4) 0.625rem var(--space-1);
    color: var(--text-muted);
    font-size: var(--text-xs);
    font-weight: 500;
  }

  .gap {
    flex: 0 0 var(--space-3);
  }

  footer {
    gap: 1px;
    padding: var(--space-2);
    border-top: 1px solid var(--border);
  }

  @media (height < 28rem) {
    .places {
      flex: none;
    }
  }
</style>
