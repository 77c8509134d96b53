// The trading day as a timeline, and the clock control.

import { ask } from "./actions.js";
import { post } from "./api.js";
import { $, draw, h, onSubmit, typed, write } from "./dom.js";
import { dateAndTime, day, minute, second } from "./format.js";

const SESSIONS = { gth: "GTH", rth: "RTH", curb: "Curb" };
const NAMES = { ...SESSIONS, queuing: "Queuing", closed: "Closed" };

const shortcuts = [...document.querySelectorAll("#clock-form [type=button]")];

export function showDay(today) {
  const now = Date.parse(today.time);
  const current = today.phases.find((phase) => Date.parse(phase.starts) <= now && now < Date.parse(phase.ends));
  const ends = current?.ends ?? today.phases[0].starts;
  const endDay = ends.slice(0, 10) === today.time.slice(0, 10) ? "" : `${day(ends)} `;
  write("#clock", second(today.time));
  write("#session", `${NAMES[today.session]} until ${endDay}${minute(ends)}`);
  write("#dates", `${day(today.time)} · trade date ${today.trade_date}${today.simulated ? " · simulated" : ""}`);
  draw($("#timeline"), today.phases.map((phase) => segment(phase, phase === current, now)));
  $("#clock-form").hidden = !today.simulated;
  $("#wall-clock").hidden = today.simulated;
  for (const shortcut of shortcuts) shortcut.disabled = shortcut.value === today.session;
}

function segment(phase, isCurrent, now) {
  const starts = Date.parse(phase.starts);
  const length = Date.parse(phase.ends) - starts;
  const hours = `${minute(phase.starts)}–${minute(phase.ends)}`;
  const attributes = {
    class: phase.session,
    title: `${NAMES[phase.session]} ${hours}`,
    style: { "flex-grow": length / 1000, "--elapsed": `${(100 * (now - starts)) / length}%` },
    ...(isCurrent && { "aria-current": "time" }),
  };
  const label = phase.session in SESSIONS ? [h("b", {}, NAMES[phase.session]), h("small", {}, hours)] : [];
  return h("li", attributes, ...label);
}

function move(time, form) {
  ask({
    question: `Move the clock to ${SESSIONS[time] ?? time}?`,
    consequence: "The clock never goes back. Every opening, auction and expiry on the way will happen.",
    verb: "Move the clock",
    async run() {
      const status = await post("api/clock", { time });
      form?.reset();
      return `The clock reads ${dateAndTime(status.time)}.`;
    },
  });
}

onSubmit("#clock-form", (form) => move(typed("#clock-time"), form));
for (const shortcut of shortcuts) shortcut.addEventListener("click", () => move(shortcut.value));
