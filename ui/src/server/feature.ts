import KeyRound from '@lucide/svelte/icons/key-round';
import LogIn from '@lucide/svelte/icons/log-in';
import { type Feature, nav } from '$lib';
import LostEverything from './LostEverything.svelte';
import SignIn from './SignIn.svelte';

export default {
  welcomeActions: [
    {
      title: 'Sign in',
      description: 'Your vault is on a Sparekey server.',
      icon: LogIn,
      run: () => nav.show(SignIn),
    },
    {
      title: 'I lost everything',
      description: 'You have only your recovery kit, and it names a server.',
      icon: KeyRound,
      run: () => nav.show(LostEverything),
    },
  ],
} satisfies Feature;
