// Changes that are typed and not yet saved, with their undo. Low and high are levels; move and shift are changes.

import { COLUMNS } from "./cursor.js";
import { middle, minus, plus, signed } from "./decimals.js";
import { announce, cellOf, dayOf, rowNamed, say, table } from "./page.js";

// By row: {token, low, high, move, shift, follow, restore}. The token is that of the day as it was first changed.
export let changes = new Map();
const earlier = [];
const saves = [];
const asShown = new WeakMap();

const stored = (row, column) => cellOf(row, column).dataset.value;
export const isEditable = (row) => "editable" in dayOf(row).dataset;
export const hasChanges = (day) => [...changes.keys()].some((key) => key.startsWith(`${day.id}/`));

// The row's three figures as they would be.
export function figures(row) {
  const [change, now] = [changes.get(row.dataset.row), Object.fromEntries(COLUMNS.map((it) => [it, stored(row, it)]))];
  if (!change || change.restore) return now;
  const shift = change.shift ?? (change.move === undefined ? "0" : minus(change.move, now.move));
  const [low, high] = ["low", "high"].map((end) => change[end] ?? plus(now[end], shift));
  return { low, high, move: change.move ?? minus(middle(low || high, high || low), row.dataset.previous) };
}

// What a change becomes with one more entry.
export function withEntry(row, column, text) {
  if (column === "move") return { move: text };
  const change = changes.get(row.dataset.row) ?? {};
  const { low, high } = (change.move ?? change.shift) === undefined ? change : figures(row);
  return { low: low || undefined, high: high || undefined, [column]: text };
}

export function withShift(row, amount) {
  const [change, now] = [changes.get(row.dataset.row), figures(row)];
  if (!change || change.restore) return { shift: amount };
  return change.shift ? { shift: plus(change.shift, amount) } : { low: plus(now.low, amount), high: plus(now.high, amount) };
}

// `change(row)` gives the row's new change, or null for none. It is one step to undo.
export function stage(rows, change) {
  const open = rows.filter(isEditable);
  say("warn", open.length < rows.length && "Rows that are released, or not yours to change, were left as they are.");
  if (!open.length) return;
  earlier.push(new Map(changes));
  for (const row of open) {
    const [key, wanted] = [row.dataset.row, change(row)];
    if (wanted) changes.set(key, { ...wanted, token: changes.get(key)?.token ?? dayOf(row).dataset.token });
    else changes.delete(key);
  }
  paint();
}

// With nothing left to undo, it proposes the reverse of the last save, which is then saved like any change.
export function undo() {
  if (earlier.length) {
    changes = earlier.pop();
    return paint();
  }
  const reverse = saves.pop();
  if (!reverse) return say("", "There is nothing to undo.");
  if (!reverse.size) return say("warn", "It had no price before. Use the panel to publish no price again.");
  stage([...reverse.keys()].map(rowNamed).filter(Boolean), (row) => reverse.get(row.dataset.row));
  say("busy", "This takes back your last save. Save it to go ahead.");
}

export function reverseOf(keys) {
  const before = (key) => {
    const judged = rowNamed(key)?.dataset.judged;
    const [low, high] = (judged ?? "").split(" ");
    if (judged === undefined) return [[key, { restore: "yes" }]];
    return low ? [[key, { low, high }]] : []; // "no price" is set in the panel, and the method's price is not its reverse
  };
  return new Map(keys.flatMap(before));
}

// What was typed while the save was on its way stays.
export function forgetSaved(sent, reverse) {
  for (const [key, change] of sent) if (changes.get(key) === change) changes.delete(key);
  earlier.length = 0;
  saves.push(reverse);
  paint();
}

export function discard() {
  earlier.push(new Map(changes));
  changes.clear();
  paint();
}

export function paint() {
  for (const row of table.querySelectorAll("tr.changed")) {
    row.classList.remove("changed", "restored", "doubted");
    for (const cell of row.querySelectorAll("[data-cell]")) show(cell, asShown.get(cell));
  }
  for (const [key, change] of changes) {
    const row = rowNamed(key);
    if (!row) continue;
    row.classList.add("changed", ...(change.restore ? ["restored"] : []));
    for (const [column, text] of Object.entries(figures(row))) {
      const cell = cellOf(row, column);
      if (!asShown.has(cell)) asShown.set(cell, [...cell.childNodes].filter((node) => node.nodeName !== "INPUT"));
      show(cell, aligned(column === "move" || "signed" in row.dataset ? signed(text.replace(/^\+/, "")) : text));
    }
  }
  announce("changes");
}

function show(cell, nodes) {
  if (nodes && !cell.querySelector("input")) cell.replaceChildren(...nodes);
}

function aligned(text) {
  const [, whole, places] = /^([^.]*)(.*)$/s.exec(text.replace("-", "−"));
  return [whole, Object.assign(document.createElement("span"), { className: "places", textContent: places })];
}
