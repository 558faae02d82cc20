import type { Component } from 'svelte';

type OwnScreen = Component<{ onclose: () => void }>;
type Journey =
  | { name: 'create'; afterwards?: () => unknown }
  | { name: 'recover'; path: string }
  | { name: 'own'; Screen: OwnScreen };

/** Where the user is in the main window. */
class Nav {
  /** A feature's page or the settings, shown in place of the items. */
  page = $state<string>();
  settingsPane = $state<string>();
  /** An item that the list is asked to go to. */
  wantedItem = $state.raw<{ id: string; edit: boolean }>();
  /** A journey that fills the window until it ends. */
  journey = $state.raw<Journey>();

  openPage(id: string) {
    this.page = id;
  }

  openSettings(pane?: string) {
    this.page = 'settings';
    this.settingsPane = pane;
  }

  openItems() {
    this.page = undefined;
  }

  openItem(id: string, { edit = false } = {}) {
    this.openItems();
    this.wantedItem = { id, edit };
  }

  createVault(afterwards?: () => unknown) {
    this.journey = { name: 'create', afterwards };
  }

  recover(path: string) {
    this.journey = { name: 'recover', path };
  }

  /** Fills the window with a feature's own screen. */
  show(Screen: OwnScreen) {
    this.journey = { name: 'own', Screen };
  }

  endJourney() {
    this.journey = undefined;
  }
}

export const nav = new Nav();
