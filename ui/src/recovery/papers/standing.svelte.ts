import type { NewPapers } from '$generated/recovery';

/** Lasts until the vault locks, which replaces the page. */
export const papers = $state({
  /** New papers are on the screen, so nothing else asks about them. */
  onShow: false,
  /** The user has had the chance to confirm them since unlocking. */
  asked: false,
});

/** Whether the papers on show work, and what follows from that. */
export function standingOf({ workAlready, isSaved, replaceOthers }: NewPapers) {
  if (workAlready) {
    return replaceOthers
      ? { title: 'The new papers work already', text: 'So do the old ones, until you confirm the new.' }
      : { title: 'The new papers work already', text: 'Confirm them once they are safe.' };
  }
  const title = 'The new papers do not work yet';
  return isSaved
    ? { title, text: 'Email codes and the wait do not know of them so far. Keep the old ones as well.' }
    : { title, text: 'They start to work once confirmed.' };
}
