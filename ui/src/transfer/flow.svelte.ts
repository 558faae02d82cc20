import type { ImportOutcome, ImportPreview, ImportSettings } from '$generated/transfer';
import { api, AppError, Task } from '$lib';
import type { Progress } from './progress';

const UNCHANGED: ImportSettings = { encoding: null, columns: null, hasHeader: null, revealsExamples: false };

/** One file's way from being chosen to being imported. The file and its password stay in the shell. */
export class ImportFlow {
  fileName = $state<string>();
  keyFileName = $state<string>();
  settings = $state.raw(UNCHANGED);
  preview = $state.raw<ImportPreview>();
  outcome = $state.raw<ImportOutcome>();
  progress = $state.raw<Progress>();
  /** What the file must be given before it can be read. */
  needs = $state<'password' | 'passwordOrKeyFile'>();
  readonly reading = new Task();
  readonly importing = new Task();

  /** `choose` resolves to the file's name, or to null if the user thought better of it. */
  async open(choose: () => Promise<string | null>) {
    if (this.importing.busy) return;
    await this.reading.run(async () => {
      const name = await choose();
      if (name === null) return;
      this.#forget();
      this.fileName = name;
      await this.#read(null);
    });
  }

  async unlock(password: string) {
    await this.reading.run(() => this.#read(password));
  }

  async chooseKeyFile() {
    await this.reading.run(async () => {
      this.keyFileName = (await api.transfer.choose_key_file()) ?? undefined;
    });
  }

  async adjust(change: Partial<ImportSettings>) {
    this.settings = { ...this.settings, ...change };
    await this.reading.run(() => this.#read(null));
  }

  async import() {
    const imported = await this.importing.run(async () => {
      this.progress = { done: 0, total: this.preview?.new ?? 0 };
      this.outcome = await api.transfer.import();
    });
    this.progress = undefined;
    // A failed import uses up its preview, so make another to try again with.
    if (!imported) await this.adjust({});
  }

  async startOver() {
    this.#forget();
    this.reading.error = undefined;
    await api.transfer.forget_import();
  }

  async #read(password: string | null) {
    try {
      this.preview = await api.transfer.preview({ settings: this.settings, password });
      this.needs = undefined;
    } catch (thrown) {
      const { code } = AppError.from(thrown);
      this.preview = undefined;
      if (code === 'file_needs_password_or_key_file') this.needs = 'passwordOrKeyFile';
      else if (code === 'file_needs_password' || code === 'file_unrecognised_or_sealed')
        this.needs = 'password';
      else throw thrown;
    }
  }

  #forget() {
    this.fileName = this.keyFileName = this.preview = this.outcome = this.needs = undefined;
    this.importing.error = undefined;
    this.settings = UNCHANGED;
  }
}
