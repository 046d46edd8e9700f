// Each page has its own address. A page is `async (main, signal, ...parts of the path)`, and its
// signal is aborted when the dispatcher leaves it.

import { fill, h } from "./dom.js";

let routes = [];
let leaving = new AbortController();

export function start(pages) {
  routes = pages;
  addEventListener("popstate", show);
  document.addEventListener("click", followLink);
  show();
}

export function go(address) {
  history.pushState(null, "", address);
  scrollTo(0, 0);
  show();
}

/** As `go`, but Back passes over the address that is left. */
export function redirect(address) {
  history.replaceState(null, "", address);
  show();
}

export function setTitle(title) {
  document.title = `${title} · Pourplan`;
}

const routeOf = (path) => routes.find(([pattern]) => pattern.test(path));

function followLink(event) {
  const link = event.target.closest("a[href]");
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (modified || link?.origin !== location.origin || !routeOf(link.pathname)) return;
  event.preventDefault();
  go(link.href);
}

export async function show() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = fill(document.querySelector("main"), h("p.empty", {}, "Loading…"));
  main.focus({ preventScroll: true });
  for (const link of document.querySelectorAll(".top-bar nav a")) {
    link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
  }
  for (const dialog of document.querySelectorAll("dialog.form-dialog")) dialog.close();
  const [pattern, page] = routeOf(location.pathname);
  try {
    await page(main, signal, ...location.pathname.match(pattern).slice(1));
  } catch (error) {
    if (signal.aborted) return;
    fill(main, deadEnd(error));
    if (error.status === undefined) throw error;
  }
}

function deadEnd(error) {
  const missing = location.pathname.startsWith("/days/") ? "day" : "plan";
  return h(
    "div.empty.stack",
    {},
    h(
      "h1",
      {},
      error.status === 404 ? `There is no such ${missing}` : "This page could not be shown",
    ),
    h("p", {}, error.message),
    h("a", { href: "/" }, "Open today"),
    h("a", { href: "/home" }, "Back to all days and plans"),
  );
}
