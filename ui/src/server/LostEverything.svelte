<!-- @component From the kit alone to the sealed vault. The recovery wizard takes it from there. -->
<script lang="ts">
  import type { WaitStatus } from '$generated/sync';
  import { api, Banner, Button, Failure, Field, formatTime, nav, Screen, Select, Task } from '$lib';
  import { Ticker } from '../guardian/live.svelte';
  import Countdown from '../guardian/wait/Countdown.svelte';
  import ServerFields from './ServerFields.svelte';

  const PAPERS = {
    key: { label: 'Recovery key', hint: 'Capitals, spaces and dashes do not matter.', rows: 2 },
    halves: { label: 'The key’s two halves', hint: 'Put each half on a line of its own.', rows: 4 },
    shares: { label: 'Trustees’ shares', hint: 'Put each share on a line of its own.', rows: 5 },
  };

  let { onclose }: { onclose: () => void } = $props();
  let address = $state('');
  let fingerprint = $state('');
  let paper = $state<keyof typeof PAPERS>('key');
  let text = $state('');
  let wait = $state.raw<WaitStatus>();
  const task = new Task();
  const ticker = new Ticker();

  async function ask() {
    const kind = paper === 'shares' ? 'trustees' : 'recoveryKey';
    const typed = paper === 'key' ? [text] : text.split('\n').filter((line) => line.trim());
    const progress = await api.sync.rescue({ address, fingerprint, kind, typed });
    text = '';
    if (progress.state === 'frozen') wait = progress.wait;
    else nav.recover(progress.path);
  }

  function submit(event: Event) {
    event.preventDefault();
    if (address && text) void task.run(ask);
  }
</script>

{#if wait}
  <Screen
    wide
    title="Your vault was found"
    description="The server now waits, so that its owner can stop a recovery they did not start. Nobody can shorten this."
  >
    {#if ticker.now < wait.endsAt}
      <Countdown seconds={wait.endsAt - ticker.now} />
      <p>
        Come back between <strong>{formatTime(wait.endsAt)}</strong> and {formatTime(wait.finishBy)}, on any
        computer. Choose “I lost everything” and enter the same key or shares again.
      </p>
      <Banner tone="warning">If a message offers to cancel this recovery, leave its link alone.</Banner>
      <div class="actions"><Button onclick={onclose}>Close</Button></div>
    {:else}
      <Banner tone="success" title="The wait is over">Enter the same key or shares again to finish.</Banner>
      <Button variant="primary" size="large" wide onclick={() => (wait = undefined)}>Continue</Button>
    {/if}
  </Screen>
{:else}
  <Screen
    wide
    title="Get your vault back from its server"
    description="Everything you need is on your recovery kit. The key itself never leaves this computer."
  >
    <form class="stack" onsubmit={submit}>
      <ServerFields bind:address bind:fingerprint source="Leave it empty if you do not have it." />
      <Select
        label="What do you have?"
        bind:value={paper}
        options={Object.entries(PAPERS).map(([value, { label }]) => ({
          value: value as keyof typeof PAPERS,
          label,
        }))}
      />
      <Field
        {...PAPERS[paper]}
        mono
        onkeydown={(event) => event.key === 'Enter' && paper === 'key' && !event.isComposing && submit(event)}
        bind:value={text}
      />
      <Failure error={task.error} />
      <div class="actions">
        <Button onclick={onclose}>Cancel</Button>
        <Button type="submit" variant="primary" busy={task.busy} disabled={!address || !text}>
          Continue
        </Button>
      </div>
    </form>
  </Screen>
{/if}
