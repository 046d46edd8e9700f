/**
 * Runs `redraw`. If that takes away the child of `list` that held the keyboard's focus, the child
 * in its place gets it. A row gets it itself, so that a second Enter presses none of its buttons.
 */
export function keepingPlace(list, redraw) {
  const focused = document.activeElement;
  const index = [...list.children].findIndex((row) => row.contains(focused));
  redraw();
  if (index < 0 || focused === document.activeElement) return;
  const heir = focused.isConnected ? focused : (list.children[index] ?? list.lastChild ?? list);
  if (heir.tabIndex < 0) heir.tabIndex = -1;
  heir.focus({ preventScroll: true });
}
