// Rejects by reason. The gateway keeps only totals, so the bars are the differences between readings.

import { $, cell, draw, h, table, write } from "./dom.js";
import { count, sum } from "./format.js";

const BAR_MS = 3_000;
const BARS = 40;
const HUES = 7;
const MAX_GAP_MS = 10_000;

const bars = new Map(); // by bar number: counts by reason
const hues = new Map();
let last = null;

export const swatch = (reason) => h("i", { class: `swatch ${hueOf(reason)}` });

const hueOf = (reason) => `hue-${hues.get(reason) ?? "other"}`;
const barAt = (ms) => Math.floor(ms / BAR_MS);

const showReasons = table("#reasons", {
  key: (row) => row.reason,
  cells: (row) => [
    cell("mono", swatch(row.reason), row.reason),
    cell("number", count(row.recent)),
    cell("number", count(row.total)),
  ],
});

export function showChart({ wall_time, counts, latest }) {
  const now = Date.parse(wall_time);
  record(now, counts, latest);
  const numbers = Array.from({ length: BARS }, (_, index) => barAt(now) - BARS + 1 + index);
  for (const number of bars.keys()) if (!numbers.includes(number)) bars.delete(number);
  const shown = numbers.map((number) => bars.get(number) ?? {});
  const rows = Object.entries(counts)
    .map(([reason, total]) => ({ reason, total, recent: sum(shown.map((bar) => bar[reason] ?? 0)) }))
    .sort((a, b) => b.recent - a.recent || b.total - a.total);
  assignHues(rows.slice(0, HUES).map((row) => row.reason));
  const top = roundUp(Math.max(...shown.map((bar) => sum(Object.values(bar)))));
  draw($("#chart"), shown.map((bar) => stack(bar, top)));
  write("#chart-scale", `Scale: 0 to ${count(top)} in ${BAR_MS / 1000} s`);
  showReasons(rows);
}

function record(now, counts, latest) {
  const restarted = last && Object.entries(last.counts).some(([reason, total]) => (counts[reason] ?? 0) < total);
  if (last && !restarted && now - last.now <= MAX_GAP_MS) {
    for (const [reason, total] of Object.entries(counts)) add(now, reason, total - (last.counts[reason] ?? 0));
  } else {
    // Nobody was watching. One bar for all that time would be a false spike, so place those whose time is known.
    if (restarted) bars.clear();
    for (const reject of latest) {
      const time = Date.parse(reject.wall_time);
      if (!last || restarted || time > last.now) add(time, reject.reason, 1);
    }
  }
  last = { now, counts };
}

function add(ms, reason, more) {
  if (more === 0) return;
  const bar = bars.get(barAt(ms)) ?? {};
  bar[reason] = (bar[reason] ?? 0) + more;
  bars.set(barAt(ms), bar);
}

/** A reason keeps its colour for as long as it is among the leaders. */
function assignHues(leaders) {
  for (const reason of hues.keys()) if (!leaders.includes(reason)) hues.delete(reason);
  const free = [...Array(HUES).keys()].filter((hue) => ![...hues.values()].includes(hue));
  for (const reason of leaders) if (!hues.has(reason)) hues.set(reason, free.shift());
}

function roundUp(peak) {
  const step = Math.max(2, 10 ** Math.floor(Math.log10(peak || 1)) / 2);
  return Math.max(4, Math.ceil(peak / step) * step);
}

function stack(bar, top) {
  const parts = Object.entries(bar).sort(([a], [b]) => hueOf(a).localeCompare(hueOf(b)));
  const part = ([reason, rejects]) =>
    h("i", { class: hueOf(reason), title: `${reason}: ${rejects}`, style: { height: `${(100 * rejects) / top}%` } });
  return h("div", {}, ...parts.map(part));
}
