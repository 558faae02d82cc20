import type { Status } from '$generated/vault';
import { api, subscribe } from './backend';

/** The engine's status, as the main window last heard it. */
class Session {
  status = $state.raw<Status>({ unlocked: false, path: null, name: '', revision: 0, backupProblem: null });
  /** Changes with every save, lock and unlock: read it in an effect to reload. */
  revision = $derived(this.status.revision);
  unlocked = $derived(this.status.unlocked);
  #asked = 0;
  #answered = 0;

  async start() {
    await subscribe('status-changed', () => void this.refresh());
    await this.refresh();
  }

  async refresh() {
    const turn = ++this.#asked;
    const status = await api.vault.status();
    if (turn > this.#answered) [this.status, this.#answered] = [status, turn];
  }
}

export const session = new Session();
