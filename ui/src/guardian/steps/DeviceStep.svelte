<script lang="ts">
  import { api, Button, Failure, Task } from '$lib';
  import type { StepProps } from '../../recovery/extension';

  let { ondone }: StepProps = $props();
  const task = new Task();
</script>

<div class="stack">
  <p>This computer keeps a secret for your vault in its keychain. Your system may ask you to unlock that.</p>
  <Failure error={task.error} />
  <Button
    variant="primary"
    size="large"
    wide
    busy={task.busy}
    onclick={() => task.run(() => api.guardian.use_device().then(ondone))}
  >
    Use this computer
  </Button>
</div>
