// The table's keys, mouse and clipboard, as in a spreadsheet.

import { changes, figures, isEditable, stage, undo, withEntry } from "./changes.js";
import { COLUMNS, cursor, cursorCell, cursorRow, deselect, focus, goTo, isRange, pick, selection, step } from "./cursor.js";
import { announce, cellOf, say, shownRows, table } from "./page.js";

const PAGE = 15;
const STARTS_A_FIGURE = /^[-+−.,(\d]$/;
let tabbedFrom = ""; // Enter after Tab goes back to this column

const enter = (row, column, text) => (text ? withEntry(row, column, text) : changes.get(row.dataset.row));

function openEditor(text) {
  const [row, cell, column] = [cursorRow(), cursorCell(), cursor.column];
  if (!isEditable(row)) return;
  const input = Object.assign(document.createElement("input"), { autocomplete: "off", ariaLabel: column });
  const before = figures(row)[column];
  input.value = text ?? before;
  cell.append(input);
  input.focus();
  if (text === undefined) input.select();
  input.addEventListener("keydown", ({ key }) => key === "Escape" && (input.value = ""));
  input.addEventListener("blur", function close() {
    if (!document.hasFocus()) return; // another window has the keys, and the typing stays
    input.removeEventListener("blur", close);
    const typed = input.value.trim();
    input.remove();
    if (typed && (text !== undefined || typed !== before)) stage([row], () => enter(row, column, typed));
    else announce("changes");
  });
}

function tab(event) {
  const [by, place, rows] = [event.shiftKey ? -1 : 1, COLUMNS.indexOf(cursor.column), shownRows()];
  const next = COLUMNS[place + by] ? cursorRow() : rows[rows.indexOf(cursorRow()) + by];
  if (!next || !isEditable(cursorRow())) return false; // on to the rest of the page
  tabbedFrom ||= cursor.column;
  goTo(next, COLUMNS.at((place + by) % COLUMNS.length));
}

function down(event) {
  const column = tabbedFrom || cursor.column;
  step(event.shiftKey ? -1 : 1, COLUMNS.indexOf(column) - COLUMNS.indexOf(cursor.column));
}

function fillDown() {
  const [all, selected] = [shownRows(), selection()];
  const [top, ...rest] = selected.length > 1 ? selected : [all[all.indexOf(cursorRow()) - 1], cursorRow()];
  const text = top && cellOf(top, "move") && figures(top)[cursor.column];
  if (text) stage(rest, (row) => enter(row, cursor.column, text));
}

function clear() {
  stage(selection(), (row) => (!changes.has(row.dataset.row) && "judged" in row.dataset ? { restore: "yes" } : null));
}

const moving = (rows, columns) => (event) => {
  step(event.ctrlKey || event.metaKey ? rows * 1e6 : rows, columns, { extend: event.shiftKey });
};
const ANYWHERE = { ArrowUp: moving(-1, 0), ArrowDown: moving(1, 0), Tab: tab, Enter: down, Escape: focus };
const ON_A_CELL = {
  ...ANYWHERE,
  ArrowLeft: moving(0, -1),
  ArrowRight: moving(0, 1),
  PageUp: moving(-PAGE, 0),
  PageDown: moving(PAGE, 0),
  Home: moving(-1e6, 0),
  End: moving(1e6, 0),
  F2: () => openEditor(),
  Delete: clear,
  Backspace: clear,
  Escape: deselect,
  x: () => pick(isRange() ? selection() : [cursorRow()]),
};
const WITH_CONTROL = { a: () => pick(shownRows()), d: fillDown, z: undo };

table.addEventListener("keydown", (event) => {
  const [isTyping, hasControl] = [event.target.matches("td[data-cell] input"), event.ctrlKey || event.metaKey];
  if (event.altKey || !(isTyping || event.target.matches("td[data-cell]"))) return;
  let act = isTyping ? ANYWHERE[event.key] : (hasControl && WITH_CONTROL[event.key]) || ON_A_CELL[event.key];
  if (hasControl && ["Enter", "x"].includes(event.key)) act = undefined;
  if (!act && !isTyping && !hasControl && STARTS_A_FIGURE.test(event.key)) act = () => openEditor(event.key);
  if (!act) return;
  if (isTyping) focus();
  if (act(event) !== false) event.preventDefault();
  if (!["Tab", "F2"].includes(event.key) && !STARTS_A_FIGURE.test(event.key)) tabbedFrom = "";
  event.stopPropagation();
});

table.addEventListener("mousedown", (event) => {
  const [row, cell] = [event.target.closest("tr[data-row]"), event.target.closest("[data-cell]")];
  if (!row || event.button || event.target.closest("input, button, a")) return;
  event.preventDefault();
  const isAgain = cell && cell === document.activeElement && !event.shiftKey;
  if (!(event.ctrlKey || event.metaKey || event.shiftKey)) deselect();
  goTo(row, cell?.dataset.cell, { extend: event.shiftKey });
  if (event.ctrlKey || event.metaKey) pick([row]);
  else if (isAgain) openEditor();
});

document.addEventListener("copy", (event) => {
  if (!document.activeElement.matches("td[data-cell]") || String(getSelection())) return;
  const columns = cursor.column === "low" ? ["low", "high"] : [cursor.column];
  const lines = selection().map((row) => (cellOf(row, "move") ? columns.map((it) => figures(row)[it]) : []));
  event.clipboardData.setData("text/plain", lines.map((line) => line.join("\t")).join("\n"));
  event.preventDefault();
});

// One line goes into every selected row. A block goes into as many selected rows, or else down from the only one.
// A block that does not fit changes nothing.
document.addEventListener("paste", (event) => {
  const lines = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/);
  // An open cell would run the figures of a block together into one.
  if (document.activeElement.matches("td[data-cell] input") && (lines.length > 1 || lines[0].includes("\t"))) {
    document.activeElement.value = "";
    focus();
  }
  if (!document.activeElement.matches("td[data-cell]")) return;
  event.preventDefault();
  const block = lines.map((line) => line.split("\t").map((text) => text.trim()));
  const [all, selected, columns] = [shownRows(), selection(), COLUMNS.slice(COLUMNS.indexOf(cursor.column))];
  const from = all.indexOf(selected[0]);
  if (block.length > 1 && selected.length > 1 && selected.length !== block.length) {
    return say("bad", `You pasted ${block.length} rows into ${selected.length} selected rows, so nothing was changed.`);
  }
  const rows = block.length === 1 || selected.length > 1 ? selected : all.slice(from, from + block.length);
  if (rows.length < block.length || block.some((cells) => cells.slice(columns.length).some(Boolean))) {
    return say("bad", "The pasted block runs past the last row or the Move column, so nothing was changed.");
  }
  stage(rows, (row) => {
    const cells = block[block.length === 1 ? 0 : rows.indexOf(row)];
    const given = Object.fromEntries(columns.map((column, place) => [column, cells[place]]));
    const end = ["low", "high"].find((column) => given[column]);
    if (!end) return enter(row, "move", given.move);
    return { ...withEntry(row, end, given[end]), ...(given.high && { high: given.high }) };
  });
});
