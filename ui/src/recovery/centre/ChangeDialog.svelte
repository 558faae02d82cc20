<!-- @component One security change: the master password, any choices, then its new secrets. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { api, attempt, Checkbox, Dialog, PasswordPrompt } from '$lib';
  import { FIX_LABELS } from '../change/fixes';
  import PasskeyForm from '../change/PasskeyForm.svelte';
  import TrusteesForm from '../change/TrusteesForm.svelte';
  import { titleOf } from '../factors';
  import FinishDialog from '../FinishDialog.svelte';
  import type { Job } from './job';

  interface Props {
    job: Job;
    passkeysMayUnlock: boolean;
    onclose: () => unknown;
  }

  let { job, passkeysMayUnlock, onclose }: Props = $props();
  let stage = $state<'password' | 'form' | 'finish'>('password');
  let hex = $state(false);
  const { title, description } = $derived(wording(job));

  function wording(job: Job): { title: string; description?: string } {
    const replacing = (what: string) => `The old ${what} once you have saved the new.`;
    switch (job.name) {
      case 'key':
        return job.current
          ? { title: 'Replace the recovery key', description: replacing('key stops working') }
          : { title: FIX_LABELS.addKey };
      case 'trustees':
        return job.current
          ? { title: 'Replace the trustees’ sheets', description: replacing('sheets stop working') }
          : { title: FIX_LABELS.addTrustees };
      case 'codes':
        return { title: FIX_LABELS.addCodes, description: job.current && replacing('codes stop working') };
      case 'passkey':
        return { title: job.current ? 'Edit the passkey' : 'Add a passkey' };
      case 'remove':
        return {
          title: `Remove: ${titleOf(job.current)}`,
          description: 'It will open nothing that is saved from now on.',
        };
      case 'furtherFactor':
        return job.required
          ? {
              title: FIX_LABELS.furtherFactor,
              description:
                'You will get a new kit, and new sheets for any trustees, because the present ones open older copies alone.',
            }
          : { title: 'Stop requiring a further factor' };
      case 'fix':
        return { title: FIX_LABELS[job.fix] };
    }
  }

  async function begin(password: string) {
    await api.vault.begin_change({ password });
    if (job.name === 'key') await api.recovery.issue_key({ form: hex ? 'hex' : 'groups' });
    if (job.name === 'codes') await api.recovery.issue_codes();
    if (job.name === 'remove') await api.recovery.set_factor_kept({ id: job.current.id, kept: false });
    if (job.name === 'furtherFactor') await api.recovery.set_further_factor({ required: job.required });
    if (job.name === 'fix') await api.recovery.apply_fix({ fix: job.fix });
    stage = job.name === 'trustees' || job.name === 'passkey' ? 'form' : 'finish';
  }

  const finish = () => (stage = 'finish');

  onDestroy(() => void attempt(() => api.vault.cancel_change()));
</script>

{#if stage === 'password'}
  <PasswordPrompt {title} {description} onsubmit={begin} {onclose}>
    {#if job.name === 'key'}<Checkbox label="Make it 64 hexadecimal digits instead" bind:checked={hex} />{/if}
  </PasswordPrompt>
{:else if stage === 'finish'}
  <FinishDialog {title} {onclose} />
{:else}
  <Dialog wide {title} {onclose}>
    {#if job.name === 'trustees'}
      <TrusteesForm current={job.current} ondone={finish} oncancel={onclose} />
    {:else if job.name === 'passkey'}
      <PasskeyForm current={job.current} mayUnlock={passkeysMayUnlock} ondone={finish} oncancel={onclose} />
    {/if}
  </Dialog>
{/if}
