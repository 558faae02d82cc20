<!-- @component The answers that the staged change would make worse, each with its fix. -->
<script lang="ts">
  import type { Fix } from '$generated/recovery';
  import { api, Banner, Button, Card, Failure, Query, Task } from '$lib';
  import { FIX_LABELS } from './change/fixes';
  import TrusteesForm from './change/TrusteesForm.svelte';

  interface Props {
    /** Look again whenever this changes. */
    revision?: unknown;
    onfixed?: () => unknown;
  }

  let { revision, onfixed }: Props = $props();
  const worse = new Query(() => (void revision, api.recovery.consequences()));
  const fixing = new Task();
  let choosingTrustees = $state(false);

  function fixed() {
    choosingTrustees = false;
    worse.reload();
    onfixed?.();
  }

  async function apply(fix: Fix) {
    if (fix === 'addTrustees') choosingTrustees = true;
    else if (await fixing.run(() => api.recovery.apply_fix({ fix }))) fixed();
  }
</script>

{#each worse.value ?? [] as { scenario, question, verdict, text, fix } (scenario)}
  <Banner tone={verdict === 'no' && fix !== 'saveCopy' ? 'danger' : 'warning'} title={question}>
    {text}
    {#snippet actions()}
      {#if fix && fix !== 'saveCopy' && fix !== 'furtherFactor'}
        <Button size="small" busy={fixing.busy} onclick={() => apply(fix)}>{FIX_LABELS[fix]}</Button>
      {/if}
    {/snippet}
  </Banner>
{/each}
{#if choosingTrustees}
  <Card padded><TrusteesForm ondone={fixed} oncancel={() => (choosingTrustees = false)} /></Card>
{/if}
<Failure error={fixing.error ?? worse.error} />
