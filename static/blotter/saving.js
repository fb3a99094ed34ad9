// The bar under the table: moving the selected rows, and saving all changes with one reason.

import { changes, discard, figures, forgetSaved, reverseOf, stage, withShift } from "./changes.js";
import { deselect, focus, goTo, selection } from "./cursor.js";
import { isNumber, signed } from "./decimals.js";
import { refresh } from "./live.js";
import { byId, cellOf, counted, dayOf, form, on, post, rowNamed, say, table } from "./page.js";

const [shift, reason, note, saveButton] = ["shift", "reason", "note", "save"].map(byId);
const leaders = new Map();
let meant = "";

function offerLeaders() {
  leaders.clear();
  for (const cell of table.querySelectorAll('[data-cell="move"]:not([data-value=""], [data-value="0.00"])')) {
    const row = cell.closest("tr");
    leaders.set(`${dayOf(row).dataset.name}, ${row.querySelector(".delivery").firstChild.data.trim()}`, row);
  }
  const options = [...leaders].map(([name, row]) => new Option(signed(cellOf(row, "move").dataset.value), name));
  byId("leaders").replaceChildren(...options);
}

// A number, or words that fit just one of the rows that have moved.
function moveSelected() {
  const [text, rows] = [shift.value.trim(), selection()];
  const words = text.toLowerCase().split(/\s+/);
  const fits = ([name, row]) => words.every((word) => `${name} ${row.dataset.symbol}`.toLowerCase().includes(word));
  const fitting = leaders.has(text) ? [leaders.get(text)] : [...leaders].filter(fits).map(([, row]) => row);
  const units = new Set(rows.map((row) => dayOf(row).dataset.unit));
  if (units.size > 1) return say("bad", `These rows are in ${[...units].join(" and ")}. Move one unit at a time.`);
  const isOdd = (row) => changes.has(row.dataset.row) && !(isNumber(figures(row).low) && isNumber(figures(row).high));
  if (isNumber(text) && rows.some(isOdd)) return say("bad", "Save what you typed in these rows before you move them.");
  if (isNumber(text)) stage(rows, (row) => withShift(row, text));
  else if (text && fitting.length === 1) {
    const follow = { follow: fitting[0].dataset.symbol, move: cellOf(fitting[0], "move").dataset.value };
    stage(rows.filter((row) => row.dataset.row !== fitting[0].dataset.row), () => follow);
    reason.value ||= "related";
  } else return say("bad", "Type an amount, such as +0.50, or words that fit just one row that has moved.");
  shift.value = "";
  deselect();
  focus();
}

export function askReason() {
  if (![...changes.values()].every((change) => change.restore)) (reason.value ? note : reason).focus();
  else saveButton.focus();
}

export async function save() {
  if (!changes.size || form.ariaBusy === "true") return;
  const [sent, reverse] = [new Map(changes), reverseOf([...changes.keys()])];
  const edits = [...sent].map(([key, change]) => ({ ...change, period: key.split("/")[1] }));
  const fields = { edits: JSON.stringify(edits), reason: reason.value, note: note.value, meant };
  const answer = await post(form.dataset.edits, Object.entries(fields));
  meant = answer.meant ?? (answer.ok ? "" : meant);
  if (answer.ok) {
    reason.value = note.value = ""; // or the next changes would take this reason unasked
    if (byId("editing").contains(document.activeElement)) focus();
    forgetSaved(sent, reverse);
    say("good", answer.message);
    return refresh({ isOwn: true });
  }
  if (answer.code === "stale") await refresh({ overChanges: true });
  refused(answer);
}

function refused({ code, message, problems }) {
  const rows = Object.keys(problems).map(rowNamed).filter(Boolean);
  const field = ["reason", "note"].find((name) => name in problems);
  const texts = field === "note" ? ["Write a note for the supervisor."] : Object.values(problems);
  say(code === "question" || code === "stale" ? "warn" : "bad", ...(texts.length ? texts : [message]));
  for (const row of rows) row.classList.add("doubted");
  if (field) byId(field).focus();
  else goTo(rows[0]);
}

const onEnter = (field, act) =>
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });

if (shift) {
  shift.addEventListener("focus", offerLeaders);
  onEnter(shift, moveSelected);
  onEnter(reason, () => note.focus());
  onEnter(note, save);
  saveButton.addEventListener("click", save);
  byId("discard").addEventListener("click", () => (discard(), focus()));
  on("cursor", () => (byId("selected").textContent = `${selection().length} selected`));
  on("changes", () => {
    saveButton.hidden = byId("discard").hidden = !changes.size;
    saveButton.textContent = `Save ${counted(changes.size, "change")}`;
  });
  window.addEventListener("beforeunload", (event) => changes.size && event.preventDefault());
}
