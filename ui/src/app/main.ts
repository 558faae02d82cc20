import '$lib/styles/base.css';
import { mount } from 'svelte';
import { session } from '$lib';
import { preferences } from '../settings/preferences.svelte';
import App from './App.svelte';

await Promise.all([session.start(), preferences.load()]);
mount(App, { target: document.body });
