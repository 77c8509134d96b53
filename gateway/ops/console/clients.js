// Clients, and links to downstream books.

import { act, ask } from "./actions.js";
import { post } from "./api.js";
import { button, cell, h, suggest, table, write } from "./dom.js";
import { count } from "./format.js";

const STATES = { logged_on: ["good", "Logged on"], away: ["note", "Away"], disabled: ["bad", "Disabled"] };
const ROLES = { trading: "Trading", drop_copy: "Drop copy", book: "Book link" };
const CANCELS = {
  all: "All its orders will be cancelled.",
  day: "Its orders will be cancelled, except GTC and GTD.",
  none: "Its orders stay live.",
};

const showRows = table("#clients", {
  key: (client) => client.name,
  cells: (client) => [
    cell("", client.name),
    cell("", h("span", { class: `tag ${STATES[client.state][0]}`, title: client.peer ?? "" }, STATES[client.state][1])),
    cell("note", ROLES[client.role]),
    cell("number", client.role === "trading" ? count(client.live_orders) : ""),
    cell("actions", button("Disconnect", client.peer !== null), button(client.state === "disabled" ? "Enable" : "Disable")),
  ],
  actions: {
    Disconnect: (client) => confirm(client, "Disconnect", "It is logged out, and may log on again.", "disconnected"),
    Disable: (client) => confirm(client, "Disable", "It is logged out, and kept out until it is enabled.", "disabled"),
    Enable: (client) => act(() => change(client, "enable", "enabled")),
  },
});

export function showClients(clients) {
  showRows(clients);
  write("#clients .head .note", `${clients.filter((each) => each.state === "logged_on").length} of ${clients.length} logged on`);
  suggest("#client-names", clients.filter((each) => each.role === "trading").map((each) => each.name));
}

function confirm(client, verb, consequence, done) {
  ask({
    question: `${verb} ${client.name}?`,
    consequence: `${consequence} ${effectOnOrders(client)}`,
    verb,
    run: () => change(client, verb.toLowerCase(), done),
  });
}

function effectOnOrders(client) {
  if (client.role === "book") return "Orders for this book are refused while its link is down.";
  return client.role === "trading" && client.state === "logged_on" ? CANCELS[client.cancel_on_disconnect] : "";
}

async function change(client, verb, done) {
  const { changed } = await post(`api/clients/${encodeURIComponent(client.name)}/${verb}`);
  return `${client.name} ${changed ? "is" : "was already"} ${done}.`;
}
