/** An attachment for what appears at the foot of a dialog that may scroll. */
export function inView(element: Element) {
  element.scrollIntoView({ block: 'nearest' });
}
