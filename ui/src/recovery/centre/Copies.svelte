<script lang="ts">
  import HardDrive from '@lucide/svelte/icons/hard-drive';
  import X from '@lucide/svelte/icons/x';
  import type { KnownCopy } from '$generated/recovery';
  import { api, attempt, Badge, Button, Card, Checkbox, formatRelative, IconButton, Row } from '$lib';

  interface Props {
    copies: KnownCopy[];
    onsave: () => unknown;
    onchange: () => unknown;
  }

  let { copies, onsave, onchange }: Props = $props();
</script>

<Card
  title="Copies of your vault"
  description="A copy is sealed like the vault. It only counts if it would outlive this computer."
>
  {#each copies as { path, savedAt, away, outdated } (path)}
    <Row icon={HardDrive} title={path} description="Saved {formatRelative(savedAt)}">
      {#if outdated}<Badge tone="warning">Out of date</Badge>{/if}
      <Checkbox
        label="Kept off this computer"
        checked={away}
        onchange={(away) => attempt(() => api.recovery.set_copy_away({ path, away }).then(onchange))}
      />
      <IconButton
        icon={X}
        label="Forget this copy"
        onclick={() => attempt(() => api.recovery.forget_copy({ path }).then(onchange))}
      />
    </Row>
  {/each}
  <Row
    icon={HardDrive}
    title={copies.length ? 'A fresh copy' : 'No copy yet'}
    description="Use a USB stick, or a folder that is synced or backed up elsewhere."
  >
    <Button size="small" onclick={() => onsave()}>Save a copy</Button>
  </Row>
</Card>
