import { get, remove } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { button, iconButton, table } from "../lib/widgets.js";

export const PAGE = 15;

/**
 * What the API lists at `path`, a page at a time, or else `empty`. `cells(item, deleteButton)`
 * gives a row, and `more` is the label of the button for the next page.
 */
export async function pagedList(path, { headings, cells, nameOf, more }, empty, signal) {
  const element = h("div.scrolls");
  let items = [];
  let cursor = null;

  async function loadMore() {
    const query = new URLSearchParams({ limit: PAGE, ...(cursor && { cursor }) });
    const page = await get(`${path}?${query}`, signal);
    cursor = page.next_cursor;
    show([...items, ...page.items]);
  }

  async function discard(item) {
    if (!confirm(`Delete “${nameOf(item)}”? This cannot be undone.`)) return;
    await remove(`${path}/${item.id}`);
    show(items.filter(({ id }) => id !== item.id));
  }

  function show(latest) {
    items = latest;
    const row = (item) =>
      cells(
        item,
        iconButton(`Delete ${nameOf(item)}`, "trash", () => discard(item)),
      );
    fill(
      element,
      items.length ? table(headings, items.map(row)) : empty,
      cursor && h("div.grid-footer", {}, button(more, loadMore)),
    );
  }

  await loadMore();
  return { element, items: () => items, update: (change) => show(items.map(change)) };
}
