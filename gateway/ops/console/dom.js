// Building the page from data. Strings only ever become text nodes or attribute values.

export const $ = (selector) => document.querySelector(selector);

/** Describes an element as plain data, so that two descriptions can be compared. */
export const h = (tag, attributes, ...children) => ({ tag, attributes, children });
export const cell = (kind, ...children) => h("td", { class: kind }, ...children);
export const button = (label, enabled = true) =>
  h("button", enabled ? { value: label } : { value: label, disabled: "" }, label);

const drawn = new WeakMap();

/** Makes the element's children match, and touches only what differs: focus and selection survive. */
export function draw(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node = patch(old, child);
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

function patch(old, wanted) {
  if (typeof wanted !== "object") return old?.data === String(wanted) ? old : new Text(wanted);
  const node = old?.localName === wanted.tag ? old : document.createElement(wanted.tag);
  const { style = {}, ...attributes } = wanted.attributes;
  for (const name of drawn.get(node) ?? []) if (!(name in attributes)) node.removeAttribute(name);
  for (const [name, value] of Object.entries(attributes)) {
    if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
  for (const [name, value] of Object.entries(style)) node.style.setProperty(name, value);
  drawn.set(node, Object.keys(attributes));
  draw(node, wanted.children);
  return node;
}

export const write = (selector, text) => draw($(selector), text === "" ? [] : [text]);

export const suggest = (selector, values) => draw($(selector), values.map((value) => h("option", { value })));

/** Returns a function that shows items in a panel's table. A row stays with its item, so a button does too. */
export function table(panel, { key, cells, actions = {} }) {
  const body = $(`${panel} tbody`);
  const itemOf = new WeakMap();
  let rows = new Map();
  body.addEventListener("click", ({ target }) => {
    if (target.matches("button")) actions[target.value](itemOf.get(target.closest("tr")));
  });
  return (items) => {
    const before = rows;
    rows = new Map(items.map((item) => [key(item), before.get(key(item)) ?? document.createElement("tr")]));
    for (const [name, row] of before) if (!rows.has(name)) row.remove();
    items.forEach((item, index) => {
      const row = rows.get(key(item));
      itemOf.set(row, item);
      draw(row, cells(item));
      if (body.children[index] !== row) body.insertBefore(row, body.children[index] ?? null);
    });
  };
}

export function onSubmit(selector, handle) {
  $(selector).addEventListener("submit", (event) => {
    event.preventDefault();
    handle(event.target);
  });
}

export const typed = (selector) => $(selector).value.trim();
