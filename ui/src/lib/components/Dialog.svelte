<!-- @component A modal dialog, open while it is mounted. With `onsubmit` its content is a form. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { Dialog } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    title: string;
    description?: string;
    wide?: boolean;
    onclose: () => unknown;
    onsubmit?: () => unknown;
    children?: Snippet;
    actions?: Snippet;
  }

  let { title, description, wide, onclose, onsubmit, children, actions }: Props = $props();
  let form = $state<HTMLFormElement>();

  function focusFirstField(event: Event) {
    const field = form?.querySelector<HTMLElement>('[data-autofocus]:not(:disabled)');
    event.preventDefault();
    (field ?? form)?.focus();
  }

  /** WebKit does not let Tab reach a region that scrolls, so its keys would not work. */
  function reachableWhileItScrolls(body: HTMLElement) {
    const observer = new ResizeObserver(() => {
      if (body.scrollHeight > body.clientHeight) body.tabIndex = 0;
      else body.removeAttribute('tabindex');
    });
    observer.observe(body);
    return () => observer.disconnect();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    onsubmit?.();
  }
</script>

<Dialog.Root bind:open={() => true, () => onclose()}>
  <Dialog.Portal>
    <div class="backdrop">
      <!-- The scroll lock writes a style attribute, which the content security policy forbids. -->
      <Dialog.Content
        preventScroll={false}
        interactOutsideBehavior="ignore"
        onOpenAutoFocus={focusFirstField}
      >
        {#snippet child({ props })}
          <div {...props} class="dialog" class:wide>
            <form tabindex="-1" novalidate onsubmit={submit} bind:this={form}>
              <div class="heading">
                <Dialog.Title>
                  {#snippet child({ props })}<h2 {...props}>{title}</h2>{/snippet}
                </Dialog.Title>
                {#if description}<Dialog.Description class="muted">{description}</Dialog.Description>{/if}
              </div>
              {#if children}<div class="body stack" {@attach reachableWhileItScrolls}>
                  {@render children()}
                </div>{/if}
              {#if actions}<div class="actions">{@render actions()}</div>{/if}
              <div class="close"><IconButton icon={X} label="Close" onclick={() => onclose()} /></div>
            </form>
          </div>
        {/snippet}
      </Dialog.Content>
    </div>
  </Dialog.Portal>
</Dialog.Root>

<style>
  .backdrop {
    position: fixed;
    inset: 0;
    z-index: 10;
    display: flex;
    align-items: center;
    justify-content: center;
    padding: var(--space-4);
    background: rgb(8 12 16 / 50%);
  }

  .dialog {
    position: relative;
    display: flex;
    width: 28rem;
    max-width: 100%;
    max-height: 100%;
    border: 1px solid var(--border);
    border-radius: var(--radius-lg);
    background: var(--background);
    box-shadow: var(--shadow-lg);
  }

  .wide {
    width: 38rem;
  }

  form {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: var(--space-3);
    min-width: 0;
    padding: 1.25rem 0;
  }

  .heading {
    display: grid;
    gap: var(--space-2);
    padding: 0 var(--space-5);
    overflow-wrap: anywhere;
  }

  h2 {
    padding-right: var(--space-5);
  }

  .body {
    overflow-y: auto;
  }

  .body,
  .actions {
    padding: var(--space-1) var(--space-5);
  }

  .body > :global(*) {
    flex-shrink: 0;
  }

  .close {
    position: absolute;
    top: 0.9375rem;
    right: var(--space-4);
  }
</style>
