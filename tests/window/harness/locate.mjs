/**
 * Runs in the page. Finds what a person would: a visible, enabled control or field by its name, in the
 * topmost dialog or menu if there is one. A whole name wins over the first line of one.
 */
export function locate(kind, target) {
  const visible = (element) => element.getClientRects().length > 0;
  if (target.css) return [...document.querySelectorAll(target.css)].find(visible) ?? null;

  const selector = {
    field: 'input, textarea, select',
    control: `button, a, summary, input[type=checkbox], input[type=radio],
      [role=button], [role=option], [role=menuitem], [role=tab]`,
  }[kind];
  const nameOf = (element) =>
    (element.getAttribute('aria-label') ?? element.labels?.[0]?.textContent ?? element.innerText).trim();
  const scope = [...document.querySelectorAll('[role=dialog], [role=menu]')].at(-1) ?? document;
  const candidates = [...scope.querySelectorAll(selector)].filter((each) => visible(each) && !each.disabled);
  const found =
    candidates.find((each) => nameOf(each).replace(/\s+/g, ' ') === target) ??
    candidates.find((each) => nameOf(each).split('\n')[0].trim() === target);
  found?.scrollIntoView({ block: 'nearest' });
  return found ?? null;
}
