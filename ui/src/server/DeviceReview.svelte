<!-- @component The server's devices, for the staged change to keep or remove. -->
<script lang="ts">
  import Laptop from '@lucide/svelte/icons/laptop';
  import type { ReviewedDevice } from '$generated/sync';
  import { api, attempt, Banner, Button, Card, formatTime, Query, Row } from '$lib';

  const devices = new Query(() => api.sync.review_devices());

  async function toggle({ device: { id, name }, kept }: ReviewedDevice) {
    await api.sync.set_device_kept({ id, name, kept: !kept });
    devices.reload();
  }
</script>

{#if devices.error}
  <Banner tone="warning" title="Your devices cannot be listed now">
    Check them later in Settings › Sync. {devices.error.message}
  </Banner>
{:else if devices.value?.length}
  <Card title="Devices on your server">
    {#each devices.value as reviewed (reviewed.device.id)}
      {@const { device, isThisOne, kept } = reviewed}
      <Row
        icon={Laptop}
        title={device.name}
        description={isThisOne
          ? 'This computer'
          : kept
            ? `Added ${formatTime(device.enrolledAt)}`
            : 'Will be removed'}
      >
        {#if !isThisOne}
          <Button
            size="small"
            aria-label="{kept ? 'Remove' : 'Keep'} {device.name}"
            onclick={() => attempt(() => toggle(reviewed))}
          >
            {kept ? 'Remove' : 'Keep'}
          </Button>
        {/if}
      </Row>
    {/each}
  </Card>
{/if}
