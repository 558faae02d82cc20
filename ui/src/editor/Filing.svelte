<!-- @component An item's folder and tags. -->
<script lang="ts">
  import type { Overview } from '$generated/vault';
  import { Field } from '$lib';

  const MOST_SUGGESTED = 200;

  interface Props {
    overview: Overview | undefined;
    folder: string;
    tags: string[];
  }

  let { overview, folder = $bindable(), tags = $bindable() }: Props = $props();
  const id = $props.id();
  let tagText = $state(tags.join(', '));

  function setTags(text: string) {
    tagText = text;
    tags = text
      .split(',')
      .map((tag) => tag.trim())
      .filter((tag, index, all) => tag && all.indexOf(tag) === index);
  }
</script>

<div class="filing">
  <Field label="Folder" placeholder="Work/Clients" list={id} bind:value={folder} />
  <Field label="Tags" placeholder="Separated by commas" bind:value={() => tagText, setTags} />
  <datalist {id}>
    {#each overview?.folders.slice(0, MOST_SUGGESTED) ?? [] as { name } (name)}<option value={name}
      ></option>{/each}
  </datalist>
</div>

<style>
  .filing {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(10rem, 1fr));
    gap: var(--space-3);
  }
</style>
