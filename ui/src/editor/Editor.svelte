<script lang="ts">
  import CalendarClock from '@lucide/svelte/icons/calendar-clock';
  import Globe from '@lucide/svelte/icons/globe';
  import Laptop from '@lucide/svelte/icons/laptop';
  import Lock from '@lucide/svelte/icons/lock';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Plus from '@lucide/svelte/icons/plus';
  import TextCursorInput from '@lucide/svelte/icons/text-cursor-input';
  import Timer from '@lucide/svelte/icons/timer';
  import { tick } from 'svelte';
  import type { Edit, FieldType } from '$generated/vault';
  import {
    api,
    attempt,
    Avatar,
    Button,
    dispatch,
    Failure,
    Field,
    formatSize,
    Menu,
    SecretField,
  } from '$lib';
  import { KEYS } from '../app/keys';
  import type { Browser } from '../items/browser.svelte';
  import { avatarIcon } from '../items/kinds';
  import CustomFields from './CustomFields.svelte';
  import type { Editing } from './editing.svelte';
  import Filing from './Filing.svelte';
  import Removable from './Removable.svelte';
  import ValueField from './ValueField.svelte';
  import Websites from './Websites.svelte';

  let { browser, editing, edit = $bindable() }: { browser: Browser; editing: Editing; edit: Edit } = $props();
  let form: HTMLFormElement;
  const kind = $derived(browser.kind(edit.content.kind));
  let wantsCode = $state(edit.content.kind === 'login' || edit.content.otp !== '');
  let wantsExpiry = $state(edit.content.expires !== '');
  const initialNames = Object.keys(edit.content.fields);

  // An import or a newer version may have stored fields that this kind does not list.
  const fields = $derived([
    ...(kind?.fields ?? []),
    ...initialNames
      .filter((name) => !kind?.fields.some((field) => field.name === name))
      .map(
        (name) =>
          browser.kinds.flatMap((other) => other.fields).find((field) => field.name === name) ?? {
            name,
            label: name,
            type: 'secret' as const,
          },
      ),
  ]);

  const addCustom = (type: FieldType) => edit.content.custom.push({ label: '', value: '', type });
  const additions = $derived(
    [
      { title: 'Website', icon: Globe, run: () => edit.content.urls.push({ url: '', mode: 'domain' }) },
      !wantsCode && { title: 'One-time password', icon: Timer, run: () => (wantsCode = true) },
      { title: 'Text field', icon: TextCursorInput, run: () => addCustom('text') },
      { title: 'Hidden field', icon: Lock, run: () => addCustom('secret') },
      kind?.hasDevices && {
        title: 'Device',
        icon: Laptop,
        run: () => edit.content.devices.push({ name: '', certificate: '' }),
      },
      { title: 'File', icon: Paperclip, run: attach },
      !wantsExpiry && { title: 'Expiry date', icon: CalendarClock, run: () => (wantsExpiry = true) },
    ].flatMap((entry) => (entry ? [{ ...entry, run: () => add(entry.run) }] : [])),
  );

  /** Adds something to the form and puts the cursor in it. */
  function add(addition: () => unknown) {
    return attempt(async () => {
      const before = [...form.querySelectorAll('input')];
      await addition();
      await tick();
      [...form.querySelectorAll('input')].find((input) => !before.includes(input))?.focus();
    });
  }

  async function attach() {
    const file = await api.vault.pick_attachment({ edit });
    if (file) edit.content.attachments.push(file);
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void editing.save();
  }

  const keys = [
    { ...KEYS.save, run: () => editing.save() },
    { shortcut: 'Escape', run: () => editing.leave() },
  ];
</script>

<svelte:window onkeydown={(event) => dispatch(event, keys)} />

<form aria-label="Editor" novalidate onsubmit={submit} bind:this={form}>
  <div class="scroller">
    <div class="column stack">
      <header>
        <Avatar title={edit.content.title} icon={avatarIcon(edit.content.kind)} size={36} />
        <h1>
          {edit.id ? 'Edit' : 'New'}
          {kind?.name.replace(/^[A-Z](?=[a-z]+( |$))/, (first) => first.toLowerCase()) ?? 'item'}
        </h1>
      </header>
      <Field label="Title" autofocus bind:value={edit.content.title} />
      {#each fields as { name, label, type } (name)}
        <ValueField
          {label}
          {type}
          isPassword={name === 'password'}
          bind:value={() => edit.content.fields[name] ?? '', (value) => (edit.content.fields[name] = value)}
        />
      {/each}
      <Websites bind:websites={edit.content.urls} />
      {#if wantsCode}
        <SecretField
          label="One-time password"
          placeholder="Set-up key or otpauth:// address"
          bind:value={edit.content.otp}
        />
      {/if}
      {#each edit.content.devices as device, index (device)}
        <Removable label="device {index + 1}" onremove={() => edit.content.devices.splice(index, 1)}>
          <div class="stack tight">
            <Field label="Device name" bind:value={device.name} />
            <Field label="Certificate" mono rows={3} bind:value={device.certificate} />
          </div>
        </Removable>
      {/each}
      <CustomFields bind:fields={edit.content.custom} />
      {#each edit.content.attachments as file, index (file.id)}
        <Removable label={file.name} onremove={() => edit.content.attachments.splice(index, 1)}>
          <Field label="File ({formatSize(file.size)})" bind:value={file.name} />
        </Removable>
      {/each}
      {#if wantsExpiry}<ValueField label="Expires" type="date" bind:value={edit.content.expires} />{/if}
      <div class="cluster">
        <Menu entries={additions} align="start">
          {#snippet trigger(props)}<Button {...props} size="small" icon={Plus}>Add more</Button>{/snippet}
        </Menu>
        {#if kind?.id === 'document'}
          <Button size="small" icon={Paperclip} onclick={() => add(attach)}>Attach a file</Button>
        {/if}
      </div>
      <Field label="Notes" rows={kind?.id === 'note' ? 12 : 3} bind:value={edit.content.notes} />
      <Filing
        overview={browser.overview.value}
        bind:folder={edit.content.folder}
        bind:tags={edit.content.tags}
      />
    </div>
  </div>
  <footer class="stack tight">
    <Failure error={editing.saving.error} />
    <div class="actions">
      <Button shortcut="Escape" onclick={() => editing.leave()}>Cancel</Button>
      <Button type="submit" variant="primary" shortcut={KEYS.save.shortcut} busy={editing.saving.busy}>
        Save
      </Button>
    </div>
  </footer>
</form>

<style>
  form {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  .scroller {
    position: relative;
    flex: 1;
    overflow-y: auto;
  }

  .column {
    gap: var(--space-3);
    max-width: 46rem;
    margin: 0 auto;
    padding: var(--space-4) min(var(--space-5), 2.2vw) var(--space-5);
  }

  header {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }

  footer {
    padding: 0.625rem var(--space-3);
    border-top: 1px solid var(--border);
  }
</style>
