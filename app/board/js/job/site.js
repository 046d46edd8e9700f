import { SITE_DETAILS } from "../forms/fields.js";
import { h } from "../lib/dom.js";

/** An order's address, contact and notes, if it has any. */
export function siteDetails({ asked }) {
  const given = SITE_DETAILS.filter(({ key }) => asked[key]);
  const entry = ({ key, label }) => h("div", {}, h("dt", {}, label), h("dd", {}, asked[key]));
  return given.length ? h("dl.site-details", {}, given.map(entry)) : null;
}
