// What the other modules share. Text from the gateway only ever becomes a text node.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function openSocket(name) {
  const url = new URL(name, location.href);
  url.protocol = url.protocol.replace("http", "ws");
  return Object.assign(new WebSocket(url), { binaryType: "arraybuffer" });
}

// A row is rebuilt only when its item changes, so that a refresh takes no click or focus away.
export function fillTable(body, items, cellsOf) {
  const old = new Map([...body.children].map((row) => [row.item, row]));
  const rows = items.map((item) => {
    const text = JSON.stringify(item);
    return old.get(text) ?? make("tr", { item: text }, ...cellsOf(item));
  });
  const kept = new Set(rows);
  [...body.children].filter((row) => !kept.has(row)).forEach((row) => row.remove());
  rows.forEach((row, at) => body.children[at] === row || body.insertBefore(row, body.children[at] ?? null));
}

export function clock(seconds) {
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}
