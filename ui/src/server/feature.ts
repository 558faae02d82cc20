import KeyRound from '@lucide/svelte/icons/key-round';
import LogIn from '@lucide/svelte/icons/log-in';
import { type Feature, nav } from '$lib';
import LostEverything from './LostEverything.svelte';
import SignIn from './SignIn.svelte';

export default {
  welcomeActions: [
    {
      group: 'returning',
      title: 'Sign in',
      description: 'It is on a Sparekey server.',
      icon: LogIn,
      run: () => nav.show(SignIn),
    },
    {
      group: 'lockedOut',
      title: 'I lost everything',
      description: 'You have a kit that names a server.',
      icon: KeyRound,
      run: () => nav.show(LostEverything),
    },
  ],
} satisfies Feature;
