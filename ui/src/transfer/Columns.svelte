<!-- @component What each column of a table was taken for, open to correction. -->
<script lang="ts">
  import type { ColumnRole, ImportTable } from '$generated/transfer';
  import { Card, Checkbox, Row, Select } from '$lib';
  import type { ImportFlow } from './flow.svelte';

  const ROLES: Record<ColumnRole, string> = {
    title: 'Title',
    username: 'User name',
    email: 'Email',
    password: 'Password',
    url: 'Website',
    notes: 'Notes',
    otp: 'One-time password',
    folder: 'Folder',
    tags: 'Tags',
    favorite: 'Favourite',
    archived: 'Archived',
    created: 'Date created',
    modified: 'Date changed',
    field: 'Custom field',
    hidden: 'Hidden custom field',
    skip: 'Leave out',
  };
  const SINGLE: ColumnRole[] = ['title', 'username', 'password'];
  const options = Object.entries(ROLES).map(([value, label]) => ({ value: value as ColumnRole, label }));

  let { flow, table }: { flow: ImportFlow; table: ImportTable } = $props();

  function choose(changed: number, chosen: ColumnRole) {
    const displaced = chosen === 'password' ? 'hidden' : 'field';
    const columns = table.columns.map(({ role }, index) => {
      if (index === changed) return chosen;
      return role === chosen && SINGLE.includes(role) ? displaced : role;
    });
    void flow.adjust({ columns, hasHeader: table.hasHeader });
  }
</script>

<Card title="Columns" description="Say what each one holds. The example is its first value.">
  {#each table.columns as { heading, role, example }, index (index)}
    <Row
      title={heading || `Column ${index + 1}`}
      description={example === null ? '••••••••' : example || 'Empty'}
    >
      <div class="role">
        <Select
          label="Column {index + 1} holds"
          hideLabel
          value={role}
          {options}
          disabled={flow.reading.busy || flow.importing.busy}
          onchange={(chosen) => choose(index, chosen)}
        />
      </div>
    </Row>
  {/each}
  <div class="options">
    <Checkbox
      label="The first row holds headings"
      checked={table.hasHeader}
      disabled={flow.reading.busy || flow.importing.busy}
      onchange={(hasHeader) => flow.adjust({ hasHeader })}
    />
    <Checkbox
      label="Show examples that may be passwords"
      checked={flow.settings.revealsExamples}
      disabled={flow.reading.busy || flow.importing.busy}
      onchange={(revealsExamples) => flow.adjust({ revealsExamples })}
    />
  </div>
</Card>

<style>
  .role {
    width: 13rem;
  }

  .options {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-2) var(--space-5);
    padding: var(--space-3) var(--space-4);
  }
</style>
