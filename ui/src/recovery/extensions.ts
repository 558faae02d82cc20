import type { RecoveryExtension } from './extension';

export const extensions = Object.values(
  import.meta.glob<RecoveryExtension>(['../*/recovery.ts', '!../generated/*'], {
    eager: true,
    import: 'default',
  }),
);
