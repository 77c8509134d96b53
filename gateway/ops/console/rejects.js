// The latest rejects, each with its explanation.

import { swatch } from "./chart.js";
import { $, cell, h, table, typed } from "./dom.js";
import { second } from "./format.js";

let shown = [];

const showRows = table("#rejects", {
  key: (reject) => `${reject.number} ${reject.wall_time}`, // numbers start again with the gateway
  cells: (reject) => [
    cell("mono note", second(reject.wall_time)),
    cell("", reject.client),
    cell("mono", h("span", { class: "id", title: reject.cl_ord_id }, reject.cl_ord_id)),
    cell("", reject.class ?? "–"),
    cell("mono", swatch(reject.reason), reject.reason),
    cell("prose note", explain(reject)),
  ],
});

function explain({ book, cause, rule }) {
  if (book) return `From the book ${book}: ${cause}`;
  return rule ? `${cause} (Rule ${rule})` : cause;
}

export function showRejects(latest = shown) {
  if (!$("#reject-hold").checked) shown = latest;
  const wanted = typed("#reject-filter").toLowerCase();
  const words = (reject) => [reject.client, reject.cl_ord_id, reject.class, reject.reason, explain(reject)];
  showRows(shown.filter((reject) => words(reject).join(" ").toLowerCase().includes(wanted)));
}

$("#reject-filter").addEventListener("input", () => showRejects());
