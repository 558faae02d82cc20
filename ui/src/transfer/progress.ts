/** The payload of the shell's progress events. */
export interface Progress {
  done: number;
  total: number;
}
