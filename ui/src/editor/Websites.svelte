<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Dot from '@lucide/svelte/icons/dot';
  import Settings2 from '@lucide/svelte/icons/settings-2';
  import X from '@lucide/svelte/icons/x';
  import type { MatchMode, Website } from '$generated/vault';
  import { Field, IconButton, Menu } from '$lib';

  const MODES: [MatchMode, string][] = [
    ['domain', 'Offer on the whole site'],
    ['host', 'Offer on this host only'],
    ['exact', 'Offer on this exact page'],
    ['never', 'Never offer'],
  ];

  let { websites = $bindable() }: { websites: Website[] } = $props();

  const modesOf = (website: Website) =>
    MODES.map(([mode, title]) => ({
      title,
      icon: website.mode === mode ? Check : Dot,
      run: () => (website.mode = mode),
    }));
</script>

{#each websites as website, index (website)}
  {@const label = index === 0 ? 'Website' : `Website ${index + 1}`}
  {@const hint = MODES.slice(1).find(([mode]) => mode === website.mode)?.[1]}
  <Field {label} {hint} placeholder="example.com" bind:value={website.url}>
    {#snippet trailing()}
      <Menu entries={modesOf(website)}>
        {#snippet trigger(props)}<IconButton
            {...props}
            icon={Settings2}
            label="Where {label} is offered"
          />{/snippet}
      </Menu>
      <IconButton icon={X} label="Remove {label}" onclick={() => websites.splice(index, 1)} />
    {/snippet}
  </Field>
{/each}
