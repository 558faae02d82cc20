<!-- @component The factors that need no guardian, with what can be done to each. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Pencil from '@lucide/svelte/icons/pencil';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import Trash from '@lucide/svelte/icons/trash';
  import type { FactorSummary, Outlook } from '$generated/recovery';
  import { Badge, Button, Card, formatDate, formatRelative, IconButton, Menu, Row, Switch } from '$lib';
  import { extensions } from '../extensions';
  import { detailOf, FACTORS, titleOf } from '../factors';
  import type { Job } from './job';

  const KINDS = [
    {
      kind: 'recoveryKey',
      job: 'key',
      title: 'Recovery key',
      add: 'Make a key',
      about: 'One printed page that gets you back in.',
    },
    {
      kind: 'trustees',
      job: 'trustees',
      title: 'Trustees',
      add: 'Choose trustees',
      about: 'A few people who can let you back in together.',
    },
    {
      kind: 'oneTimeCode',
      job: 'codes',
      title: 'One-time codes',
      add: 'Make codes',
      about: 'Ten codes, to go with the key or the trustees.',
    },
    {
      kind: 'passkey',
      job: 'passkey',
      title: 'Passkeys',
      add: 'Add a passkey',
      about: 'On your phone, in your browser or on a security key.',
    },
  ] as const;

  interface Props {
    outlook: Outlook;
    onjob: (job: Job) => unknown;
    onrehearse: (factor: FactorSummary) => unknown;
  }

  let { outlook, onjob, onrehearse }: Props = $props();
  const guarded = $derived(
    outlook.factors.filter((factor) => !KINDS.some(({ kind }) => kind === factor.kind)),
  );

  function rehearsed({ lastRehearsed }: FactorSummary) {
    return lastRehearsed === null ? 'Never rehearsed' : `Rehearsed ${formatRelative(lastRehearsed)}`;
  }

  function describe(factor: FactorSummary) {
    return `${detailOf(factor) || `Added ${formatDate(factor.addedAt)}`} · ${rehearsed(factor)}`;
  }

  function menuOf(name: (typeof KINDS)[number]['job'], current: FactorSummary) {
    const change =
      name === 'passkey' ? { title: 'Edit', icon: Pencil } : { title: 'Replace', icon: RefreshCw };
    return [
      { ...change, run: () => onjob({ name, current }) },
      { title: 'Remove', icon: Trash, run: () => onjob({ name: 'remove', current }) },
    ];
  }
</script>

<Card title="Your ways in">
  {#each KINDS as { kind, job, title, add, about } (kind)}
    {@const enrolled = outlook.factors.filter((factor) => factor.kind === kind)}
    {#each enrolled as factor (factor.id)}
      <Row icon={FACTORS[kind].icon} title={titleOf(factor)} description={describe(factor)}>
        {#if !factor.onARoute}<Badge>Not needed at present</Badge>
        {:else if kind === 'oneTimeCode' && factor.count <= 3}<Badge tone="warning">Running low</Badge>{/if}
        <Button size="small" aria-label="Try {titleOf(factor)}" onclick={() => onrehearse(factor)}>
          Try
        </Button>
        <Menu entries={menuOf(job, factor)}>
          {#snippet trigger(props)}<IconButton
              {...props}
              icon={Ellipsis}
              label="Manage {titleOf(factor)}"
            />{/snippet}
        </Menu>
      </Row>
    {/each}
    {#if enrolled.length === 0 || kind === 'passkey'}
      <Row icon={FACTORS[kind].icon} title={enrolled.length ? 'Another passkey' : title} description={about}>
        <Button size="small" onclick={() => onjob({ name: job })}>{add}</Button>
      </Row>
    {/if}
  {/each}
  {#each guarded as factor (factor.id)}
    <Row icon={FACTORS[factor.kind].icon} title={titleOf(factor)} description={rehearsed(factor)}>
      {#if factor.kind === 'securityKey'}
        <IconButton
          icon={Trash}
          label="Remove {titleOf(factor)}"
          onclick={() => onjob({ name: 'remove', current: factor })}
        />
      {/if}
    </Row>
  {/each}
  {#each extensions as { passkeyRows: Rows }, place (place)}{#if Rows}<Rows />{/if}{/each}
  {#if outlook.policy.level === 'offline'}
    <Row
      title="Require a further factor"
      description="The key or the trustees then also need a passkey, a one-time code, or each other."
    >
      <Switch
        label="Require a further factor"
        bind:checked={
          () => outlook.policy.furtherFactor, (required) => onjob({ name: 'furtherFactor', required })
        }
      />
    </Row>
  {/if}
</Card>
