import { AppError } from './backend';

/** The progress and failure of something the user started. */
export class Task {
  busy = $state(false);
  error = $state<AppError>();

  /** Resolves to whether `work` succeeded. Starting again while busy does nothing. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.busy) return false;
    this.busy = true;
    this.error = undefined;
    try {
      await work();
      return true;
    } catch (thrown) {
      this.error = AppError.from(thrown);
      return false;
    } finally {
      this.busy = false;
    }
  }
}
