<!-- @component The one part of the health check that uses the network, and only when asked. -->
<script lang="ts">
  import Radar from '@lucide/svelte/icons/radar';
  import { onMount } from 'svelte';
  import {
    api,
    attempt,
    Button,
    Card,
    Dialog,
    Failure,
    Field,
    formatCount,
    listen,
    Row,
    Task,
    toast,
  } from '$lib';
  import type { Progress } from '../transfer/progress';
  import ProgressBar from '../transfer/ProgressBar.svelte';

  let { onchecked }: { onchecked: () => unknown } = $props();
  let server = $state<string>();
  let progress = $state.raw<Progress>();
  const task = new Task();

  onMount(() => listen<Progress>('breach-progress', (latest) => (progress = latest)));
  onMount(() => () => void api.transfer.stop_breach_check());

  async function ask() {
    task.error = undefined;
    server = await api.transfer.breach_server();
  }

  function check() {
    progress = undefined;
    void task.run(async () => {
      const breached = await api.transfer.check_breaches({ server: server ?? '' });
      server = undefined;
      if (breached === 0) toast('None of your passwords is in a known breach.');
      onchecked();
    });
  }

  function close() {
    server = undefined;
    void api.transfer.stop_breach_check();
  }
</script>

<Card>
  <Row icon={Radar} title="Has a password leaked?" description="Uses the internet, and only when you ask.">
    <Button onclick={() => attempt(ask)}>Check for breaches…</Button>
  </Row>
</Card>

{#if server !== undefined}
  <Dialog title="Check for breaches" onclose={close} onsubmit={check}>
    <p>
      Your passwords stay on this computer. For each one, Sparekey sends the first five characters of its
      hash, which hundreds of leaked passwords share, and looks through the answer here.
    </p>
    <p class="muted">The service learns your internet address and roughly how many passwords you have.</p>
    <Field
      label="Service"
      hint="Have I Been Pwned by default. A copy that you host yourself works too."
      disabled={task.busy}
      bind:value={server}
    />
    {#if task.busy && progress}
      <ProgressBar
        label="Checked {formatCount(progress.done)} of {formatCount(progress.total)}…"
        {...progress}
      />
    {/if}
    <Failure error={task.error} />
    {#snippet actions()}
      <Button onclick={close}>Cancel</Button>
      <Button type="submit" variant="primary" busy={task.busy}>Check now</Button>
    {/snippet}
  </Dialog>
{/if}
