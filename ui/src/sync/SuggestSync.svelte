<script lang="ts">
  import { api, Button, Failure, Task } from '$lib';

  let { ondone }: { ondone: () => unknown } = $props();
  const task = new Task();
</script>

<div class="stack">
  <p>
    Your recovery kit opens the vault, but it cannot bring back a lost file. Choose a folder in Dropbox or
    Syncthing, on a network drive or on a USB stick, and Sparekey keeps a sealed copy there.
  </p>
  <p class="muted">Your other computers can sync through it too. You can do this later in Settings.</p>
  <Failure error={task.error} />
  <div class="actions">
    <Button onclick={() => ondone()}>Not now</Button>
    <Button
      variant="primary"
      busy={task.busy}
      onclick={() => task.run(async () => (await api.sync.choose_folder()) && ondone())}
    >
      Choose a folder
    </Button>
  </div>
</div>
