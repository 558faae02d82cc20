/** What every screen that hands over a new secret takes. */
export interface PaperProps {
  /** The user has confirmed keeping it. */
  ondone: () => unknown;
  onback: () => unknown;
  backLabel: string;
  busy: boolean;
}
