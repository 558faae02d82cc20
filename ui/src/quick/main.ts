// This page imports single files of $lib, not its index: it starts from cold on every locked hotkey.
import '$lib/styles/base.css';
import { mount } from 'svelte';
import Quick from './Quick.svelte';
import { quick } from './quick.svelte';

await quick.start();
mount(Quick, { target: document.body });
