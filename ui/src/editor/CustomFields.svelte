<script lang="ts">
  import type { CustomField, FieldType } from '$generated/vault';
  import { Field, Select } from '$lib';
  import Removable from './Removable.svelte';
  import ValueField from './ValueField.svelte';

  const TYPES: { value: FieldType; label: string }[] = [
    { value: 'text', label: 'Text' },
    { value: 'secret', label: 'Hidden' },
    { value: 'multiline', label: 'Long text' },
    { value: 'secretMultiline', label: 'Long, hidden' },
    { value: 'email', label: 'Email' },
    { value: 'phone', label: 'Phone' },
    { value: 'url', label: 'Address' },
    { value: 'date', label: 'Date' },
  ];

  let { fields = $bindable() }: { fields: CustomField[] } = $props();
</script>

{#each fields as field, index (field)}
  {@const name = `Field ${index + 1}`}
  <Removable label={field.label || name} onremove={() => fields.splice(index, 1)}>
    <div class="custom">
      <Field label="{name} name" hideLabel placeholder="Name" bind:value={field.label} />
      <Select label="{name} type" hideLabel options={TYPES} bind:value={field.type} />
      <div class="value">
        <ValueField label="{name} value" hideLabel type={field.type} bind:value={field.value} />
      </div>
    </div>
  </Removable>
{/each}

<style>
  .custom {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 8.5rem;
    gap: var(--space-1);
    margin-top: var(--space-1);
  }

  .value {
    grid-column: span 2;
  }
</style>
