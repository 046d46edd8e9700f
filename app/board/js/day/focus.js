/**
 * Runs `redraw`. If that takes away the row of `list` that had the keyboard's focus, the row in its
 * place gets it: the row and not a button, so that a second Enter sends nothing.
 */
export function keepingPlace(list, redraw) {
  const focused = document.activeElement;
  const index = [...list.children].findIndex((row) => row.contains(focused));
  redraw();
  if (index < 0 || focused === document.activeElement) return;
  const heir = focused.isConnected ? focused : (list.children[index] ?? list.lastChild ?? list);
  if (heir !== focused) heir.tabIndex = -1;
  heir.focus({ preventScroll: true });
}
