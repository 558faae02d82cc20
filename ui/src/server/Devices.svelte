<script lang="ts">
  import Laptop from '@lucide/svelte/icons/laptop';
  import type { AccountView, ServerDevice } from '$generated/sync';
  import { api, Badge, Button, Card, formatRelative, formatTime, Row } from '$lib';
  import StagedChange from '../guardian/StagedChange.svelte';

  let { account, thisDevice }: AccountView = $props();
  let removing = $state.raw<ServerDevice>();
</script>

<Card title="Devices" description="To add one, choose “Sign in” on its welcome screen.">
  {#each account.devices as device (device.id)}
    <Row
      icon={Laptop}
      title={device.name}
      description="Added {formatTime(device.enrolledAt)}. Last seen {formatRelative(device.lastSeenAt)}."
    >
      {#if device.id === thisDevice}
        <Badge>This computer</Badge>
      {:else}
        <Button size="small" aria-label="Remove {device.name}" onclick={() => (removing = device)}>
          Remove
        </Button>
      {/if}
    </Row>
  {/each}
</Card>

{#if removing}
  {@const { id, name } = removing}
  <StagedChange
    title="Remove {name}"
    description="It stops syncing, but keeps the copy that it has. If whoever has it may know your master password, change that too."
    stage={() => api.sync.set_device_kept({ id, name, kept: false })}
    onclose={() => (removing = undefined)}
  />
{/if}
