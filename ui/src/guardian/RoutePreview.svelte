<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import X from '@lucide/svelte/icons/x';
  import type { LevelPreview } from '$generated/guardian';
  import { Card, Row } from '$lib';
  import { routeName } from '../recovery/factors';

  let { routes, closedRoutes, replacesPapers }: LevelPreview = $props();
</script>

<Card title="These will get you back in">
  {#each routes.map(routeName) as title (title)}<Row icon={Check} {title} />{/each}
</Card>
{#if closedRoutes.length > 0}
  <Card title="These will no longer be enough">
    {#each closedRoutes.map(routeName) as title (title)}<Row icon={X} {title} />{/each}
  </Card>
{/if}
{#if replacesPapers}
  <p class="muted">
    Next you get new recovery papers, because the present ones open older copies too easily.
  </p>
{/if}
