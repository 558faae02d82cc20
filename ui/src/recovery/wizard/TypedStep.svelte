<!-- @component Takes a key, its halves, shares or a code, checking the spelling as it is typed. -->
<script lang="ts">
  import QrCode from '@lucide/svelte/icons/qr-code';
  import type { ShareProgress, Typed } from '$generated/recovery';
  import { api, Banner, Button, Field, Query, Task } from '$lib';

  const WORDING = {
    recoveryKey: {
      label: 'Recovery key',
      about: 'Type it from your newest kit. If it is in two halves, start with either.',
    },
    trustees: { label: 'Share', about: 'Type each share as your trustee reads it out, in any order.' },
    oneTimeCode: { label: 'One-time code', about: 'Any unused code from your newest list will do.' },
  };

  interface Props {
    kind: Typed;
    shares: ShareProgress;
    /** One of this kind has been accepted already. */
    another?: boolean;
    /** Something was accepted, which may not complete the factor yet. */
    onadded: () => Promise<unknown>;
  }

  let { kind, shares, another, onadded }: Props = $props();
  let text = $state('');
  let hasHalf = $state(false);
  let field = $state<Field>();
  const adding = new Task();
  const reading = new Task();
  const spelling = new Query(() => api.recovery.check_typed({ kind, text }).then(() => true));
  const typo = $derived(text && spelling.error?.code !== 'unfinished' ? spelling.error : undefined);
  const problem = $derived(adding.error ?? reading.error ?? typo);

  async function added() {
    await onadded();
    hasHalf = kind === 'recoveryKey' && (!another || /half/i.test(text));
    text = '';
    field?.focus();
  }

  function submit(event: Event) {
    event.preventDefault();
    event.stopPropagation();
    reading.error = undefined;
    if (text) void adding.run(() => api.recovery.add_typed({ kind, text }).then(added));
  }

  async function readPicture() {
    adding.error = undefined;
    if (await api.recovery.add_from_picture({ kind })) await added();
  }
</script>

<form class="stack" onsubmit={submit}>
  <p>{WORDING[kind].about}</p>
  {#if hasHalf}
    <Banner tone="success">That is one half. Now enter the other.</Banner>
  {:else if kind === 'trustees'}
    <Banner
      tone={shares.numbers.length ? 'success' : 'info'}
      title="{shares.numbers.length} of {shares.threshold} shares"
    >
      {shares.numbers.map((number) => `Share ${number} is good.`).join(' ') ||
        `Any ${shares.threshold} of your ${shares.count} trustees will do.`}
    </Banner>
  {/if}
  <Field
    label={WORDING[kind].label}
    mono
    autofocus
    rows={kind === 'oneTimeCode' ? undefined : 2}
    hint={text && spelling.value ? 'No typos found.' : 'Capitals, spaces and dashes do not matter.'}
    error={problem?.message}
    oninput={() => (adding.error = reading.error = undefined)}
    onkeydown={(event) => event.key === 'Enter' && !event.isComposing && submit(event)}
    bind:value={text}
    bind:this={field}
  />
  <div class="actions">
    {#if kind !== 'oneTimeCode'}
      <Button icon={QrCode} busy={reading.busy} onclick={() => reading.run(readPicture)}>
        Use a picture of the QR code
      </Button>
    {/if}
    <Button type="submit" variant="primary" busy={adding.busy} disabled={!text}>
      {kind === 'trustees' ? 'Add share' : 'Continue'}
    </Button>
  </div>
</form>
