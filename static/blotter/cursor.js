// The cursor's cell and the selected rows. Both are held by name, since a refresh replaces the elements.

import { announce, cellOf, dayOf, rowNamed, shownRows, table } from "./page.js";

export const COLUMNS = ["low", "high", "move"];
export const cursor = { key: "", column: "low" };
let anchor = "";
const picked = new Set();

export const cursorRow = () => rowNamed(cursor.key);
export const cursorCell = () => cursorRow() && (cellOf(cursorRow(), cursor.column) ?? cellOf(cursorRow(), "low"));

export const isRange = () => anchor !== cursor.key;

export function selection() {
  const rows = shownRows();
  const ends = [anchor, cursor.key].map((key) => rows.findIndex((row) => row.dataset.row === key));
  const counts = !ends.includes(-1) && (isRange() || !picked.size);
  const inRange = (place) => counts && Math.min(...ends) <= place && place <= Math.max(...ends);
  return rows.filter((row, place) => picked.has(row.dataset.row) || inRange(place));
}

export const selectedDays = () => [...new Set(selection().map(dayOf))];

export function paint() {
  const rows = shownRows();
  if (rows.length && !rows.includes(cursorRow())) anchor = cursor.key = rows[0].dataset.row;
  const [selected, cell] = [new Set(selection()), cursorCell()];
  for (const row of table.querySelectorAll("tr[aria-selected]")) row.removeAttribute("aria-selected");
  for (const row of selected) row.ariaSelected = "true";
  for (const other of table.querySelectorAll("td[tabindex]")) if (other !== cell) other.removeAttribute("tabindex");
  if (cell) cell.tabIndex = 0;
  announce("cursor");
}

export function focus() {
  cursorCell()?.focus({ preventScroll: true });
  cursorRow()?.scrollIntoView({ block: "nearest" });
}

export function goTo(row, column = cursor.column, { extend = false } = {}) {
  if (!row) return;
  Object.assign(cursor, { key: row.dataset.row, column });
  if (!extend) anchor = cursor.key;
  const old = document.activeElement.closest("td");
  cursorCell().tabIndex = 0;
  focus();
  if (old !== cursorCell()) old?.removeAttribute("tabindex");
  paint();
}

export function step(rows, columns = 0, options = {}) {
  const clamped = (list, place) => list[Math.max(0, Math.min(list.length - 1, place))];
  const all = shownRows();
  const column = clamped(COLUMNS, COLUMNS.indexOf(cursor.column) + columns);
  goTo(clamped(all, all.indexOf(cursorRow()) + rows), column, options);
}

export function pick(rows) {
  const isAdding = rows.some((row) => !picked.has(row.dataset.row));
  for (const row of rows) picked[isAdding ? "add" : "delete"](row.dataset.row);
  anchor = cursor.key;
  paint();
}

export function deselect() {
  picked.clear();
  anchor = cursor.key;
  paint();
}
