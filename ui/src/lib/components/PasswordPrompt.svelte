<!-- @component Asks for the master password, and shows what `onsubmit` throws. The caller unmounts it on success. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { Task } from '../task.svelte';
  import Button from './Button.svelte';
  import Dialog from './Dialog.svelte';
  import Failure from './Failure.svelte';
  import SecretField from './SecretField.svelte';

  interface Props {
    title: string;
    description?: string;
    action?: string;
    /** Off where the children are to be filled in first. */
    autofocus?: boolean;
    /** Something among the children is still to be filled in. */
    incomplete?: boolean;
    onsubmit: (password: string) => Promise<unknown>;
    onclose: () => unknown;
    children?: Snippet;
  }

  let {
    title,
    description,
    action = 'Continue',
    autofocus = true,
    incomplete,
    onsubmit,
    onclose,
    children,
  }: Props = $props();
  let password = $state('');
  let field = $state<SecretField>();
  const task = new Task();
  const isWrong = $derived(task.error?.code === 'wrong_password');

  async function submit() {
    if (password && !incomplete && !(await task.run(() => onsubmit(password)))) field?.focus();
  }
</script>

<Dialog {title} {description} {onclose} onsubmit={submit}>
  {@render children?.()}
  <SecretField
    label="Master password"
    {autofocus}
    error={isWrong ? task.error?.message : undefined}
    bind:value={password}
    bind:this={field}
  />
  <Failure error={isWrong ? undefined : task.error} />
  {#snippet actions()}
    <Button onclick={() => onclose()}>Cancel</Button>
    <Button type="submit" variant="primary" busy={task.busy} disabled={!password || incomplete}>
      {action}
    </Button>
  {/snippet}
</Dialog>
