<!-- @component Shows nothing: reports use, and goes to the item that quick access asks for. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { api, listen, nav } from '$lib';
  import { reportUse } from './use';

  async function goToWantedItem() {
    const id = await api.desktop.take_wanted_item();
    if (id) nav.openItem(id);
  }

  onMount(() => reportUse(() => api.desktop.note_use()));
  onMount(() => {
    void goToWantedItem();
    return listen('item-wanted', () => void goToWantedItem());
  });
</script>
