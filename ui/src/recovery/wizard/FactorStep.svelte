<!-- @component One factor of a route, in a recovery or a rehearsal. -->
<script lang="ts">
  import type { FactorKind, Progress } from '$generated/recovery';
  import { api, attempt } from '$lib';
  import { extensions } from '../extensions';
  import PasskeyButton from '../PasskeyButton.svelte';
  import TypedStep from './TypedStep.svelte';

  interface Props {
    kind: FactorKind;
    route: FactorKind[];
    progress: Progress;
    rehearsal?: boolean;
    /** Asks for this passkey rather than any. */
    only?: string;
    onprogress: (progress: Progress) => unknown;
  }

  let { kind, route, progress, rehearsal = false, only, onprogress }: Props = $props();
  const Extension = $derived(extensions.map(({ steps }) => steps[kind]).find(Boolean));
  const refresh = async () => onprogress(await api.recovery.progress());

  async function usePasskey() {
    await api.recovery.use_passkey({ only: only ?? null, alone: route.length === 1 && !only });
    await refresh();
  }
</script>

{#key kind}
  {#if kind === 'recoveryKey' || kind === 'trustees' || kind === 'oneTimeCode'}
    <TypedStep {kind} shares={progress.shares} onadded={refresh} />
  {:else if kind === 'passkey'}
    <p>
      Your browser opens a page from this computer and asks for the passkey. Sparekey needs no internet for
      it.
    </p>
    <PasskeyButton label="Use my passkey" run={usePasskey} />
  {:else if Extension}
    <Extension {rehearsal} ondone={() => attempt(refresh)} />
  {/if}
{/key}
