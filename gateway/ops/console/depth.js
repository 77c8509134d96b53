// The displayed depth of one series.

import { get } from "./api.js";
import { $, cell, draw, h, onSubmit, suggest, typed, write } from "./dom.js";
import { count, series } from "./format.js";

const REFUSALS = [400, 404, 409];

let chosen = null;
let hasLooked = false;

export async function refreshDepth({ embedded_book }) {
  $("#depth form").hidden = !embedded_book;
  if (!embedded_book) return showLevels([], [], "Depth is at the downstream book. Ask that venue.");
  if (!hasLooked) {
    const [first] = await listBooks();
    chosen ??= first ?? null;
  }
  if (chosen === null) return showLevels([], [], "Name a series to see its book.");
  await showChosen();
}

/** The gateway visits every book to answer, so this is repeated unasked only while there are none. */
async function listBooks() {
  const { books } = await get("api/books?limit=200");
  const sides = (book) => book.bids.length + book.offers.length;
  const twoSidedFirst = books.filter((book) => book.series).sort((a, b) => sides(b) - sides(a));
  const names = twoSidedFirst.map((book) => series(book.series));
  hasLooked ||= books.length > 0;
  suggest("#series-names", names);
  return names;
}

async function showChosen() {
  const asked = chosen;
  try {
    const book = await get(`api/books/${encodeURIComponent(asked)}`);
    if (asked !== chosen) return;
    draw($("#depth-series"), [h("code", {}, series(book.series)), h("span", { class: "note" }, ` · ${book.class}`)]);
    showLevels(book.bids, book.offers, "Nothing is displayed in this series.");
  } catch (error) {
    if (!REFUSALS.includes(error.status)) throw error;
    if (asked !== chosen) return;
    chosen = null;
    hasLooked = true;
    write("#depth .error", error.message);
    write("#depth-series", "");
    showLevels([], [], "");
  }
}

function showLevels(bids, offers, ifEmpty) {
  const largest = Math.max(...[...bids, ...offers].map((level) => level.quantity));
  const width = (level) => `${(50 * (level?.quantity ?? 0)) / largest}%`;
  const size = (level) => cell("", level ? count(level.quantity) : "");
  const row = (bid, offer) =>
    h(
      "tr",
      { style: { "--bid": width(bid), "--offer": width(offer) } },
      size(bid),
      cell("good", bid?.price ?? ""),
      cell("bad", offer?.price ?? ""),
      size(offer),
    );
  const length = Math.max(bids.length, offers.length);
  draw($("#depth tbody"), Array.from({ length }, (_, index) => row(bids[index], offers[index])));
  write("#depth .empty", ifEmpty);
}

onSubmit("#depth form", () => {
  chosen = typed("#series").toUpperCase() || null;
  write("#depth .error", "");
  document.dispatchEvent(new Event("refresh"));
});

// Suggestions are a convenience, and the banner already tells of a gateway that does not answer.
$("#series").addEventListener("focus", () => listBooks().catch(() => {}));
