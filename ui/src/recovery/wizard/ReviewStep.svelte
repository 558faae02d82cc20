<!-- @component After a recovery: which ways in stay, and which new ones to add. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { api, Button, Card, Checkbox, Failure, Query, Task } from '$lib';
  import FactorReview from '../change/FactorReview.svelte';
  import PasskeyForm from '../change/PasskeyForm.svelte';

  let { ondone, onback }: { ondone: () => unknown; onback: () => unknown } = $props();
  let revision = $state(0);
  let addingPasskey = $state(false);
  let replaceShares = $state(true);
  const review = new Query(() => (void revision, api.recovery.review()));
  const task = new Task();
  const sharesExposed = $derived(
    review.value?.recoveredWith.includes('trustees') &&
      review.value.factors.some(({ kind, state }) => kind === 'trustees' && state === 'kept'),
  );

  function passkeyAdded() {
    addingPasskey = false;
    revision += 1;
  }

  async function proceed() {
    if (sharesExposed && replaceShares) await api.recovery.reissue_shares();
    ondone();
  }
</script>

<FactorReview {revision} onchange={() => review.reload()} />
{#if sharesExposed}
  <div class="stack tight">
    <Checkbox label="Make new sheets for my trustees" bind:checked={replaceShares} />
    <p class="small muted">
      Their shares have now been in one place, so anyone who saw them could use them again.
    </p>
  </div>
{/if}
{#if addingPasskey}
  <Card padded>
    <PasskeyForm
      mayUnlock={review.value?.passkeysMayUnlock ?? false}
      ondone={passkeyAdded}
      oncancel={() => (addingPasskey = false)}
    />
  </Card>
{:else}
  <Failure error={task.error} />
  <div class="actions">
    <span>
      <Button variant="link" icon={Plus} onclick={() => (addingPasskey = true)}>
        Add a passkey for next time
      </Button>
    </span>
    <Button onclick={() => onback()}>Back</Button>
    <Button variant="primary" busy={task.busy} disabled={!review.value} onclick={() => task.run(proceed)}>
      Continue
    </Button>
  </div>
{/if}

<style>
  span {
    margin-right: auto;
  }
</style>
