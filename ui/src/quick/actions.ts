import type { Hit } from '$generated/quick';
import { api } from '$lib/backend';

export interface Action {
  title: string;
  shortcut: string;
  applies: (hit: Hit) => boolean;
  run: (hit: Hit) => Promise<unknown>;
}

export const COPY_SECRET: Action = {
  title: 'Password',
  shortcut: 'Enter',
  applies: () => true,
  run: ({ id }) => api.quick.copy({ id, piece: 'secret' }),
};

export const COPYING: Action[] = [
  COPY_SECRET,
  {
    title: 'User name',
    shortcut: 'Mod+B',
    applies: (hit) => hit.hasUsername,
    run: ({ id }) => api.quick.copy({ id, piece: 'username' }),
  },
  {
    title: 'Code',
    shortcut: 'Mod+T',
    applies: (hit) => hit.hasCode,
    run: ({ id }) => api.quick.copy({ id, piece: 'code' }),
  },
];

export const TYPING: Action[] = [
  {
    title: 'Login',
    shortcut: 'Mod+Enter',
    applies: (hit) => hit.hasUsername || hit.hasPassword,
    run: ({ id }) => api.quick.type_login({ id, withUsername: true }),
  },
  {
    title: 'Password only',
    shortcut: 'Shift+Enter',
    applies: (hit) => hit.hasPassword,
    run: ({ id }) => api.quick.type_login({ id, withUsername: false }),
  },
];

export const OPEN: Action = {
  title: 'Open in Sparekey',
  shortcut: 'Mod+O',
  applies: () => true,
  run: ({ id }) => api.quick.open_main({ item: id }),
};
