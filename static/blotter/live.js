// Keeps the table up to date. Only changed rows travel, and one that is being changed here waits until that is over.

import { changes, hasChanges, paint as paintChanges } from "./changes.js";
import { cursorCell, isRange, paint as paintCursor } from "./cursor.js";
import { announce, byId, form, on, say, table } from "./page.js";

const EVERY_MS = 1000;
const MOST_MARKS = 900; // what a header holds
const waiting = new Map();
const parts = new Map();
let turn = Promise.resolve();
let wantedOrder = [];

const isHeld = (day) => hasChanges(day) || day.querySelector("td[data-cell] input");
const tickOf = (day) => day.querySelector(".tick input");

function parsed(html) {
  const template = Object.assign(document.createElement("template"), { innerHTML: html });
  return document.adoptNode(template.content.firstElementChild);
}

// Nobody signs what they have not seen: what arrives or changes by another's hand is not ticked for them.
function carryTick(old, fresh, isOwn) {
  const [was, now] = [old && tickOf(old), tickOf(fresh)];
  if (!now) return;
  const [isSeen, isNewlyFlagged] = [old?.dataset.token === fresh.dataset.token, was?.defaultChecked && !now.defaultChecked];
  if (was?.name === now.name && isSeen) now.checked = was.checked && !isNewlyFlagged;
  else if (now.name !== "submit" && !(isOwn && isSeen)) now.checked = false;
  else if (was?.name === now.name && was.defaultChecked && !was.checked) now.checked = false;
}

function replace(old, fresh, isOwn) {
  const hadFocus = old.contains(document.activeElement);
  const judgements = (day) => [...day.querySelectorAll("[data-judged]")].map((row) => row.dataset.judged).join();
  if (judgements(old) && !old.dataset.judgedBy && fresh.dataset.judgedBy) {
    say("warn", `${fresh.dataset.judgedBy} has changed ${fresh.dataset.name}, which you had adjusted.`);
  }
  carryTick(old, fresh, isOwn);
  fresh.hidden = old.hidden;
  fresh.classList.toggle("fresh", !isOwn && old.dataset.token !== fresh.dataset.token);
  old.replaceWith(fresh);
  waiting.delete(old.id);
  if (!hadFocus) return;
  cursorCell().tabIndex = 0;
  cursorCell().focus({ preventScroll: true });
}

function hold(old, fresh) {
  waiting.set(old.id, fresh);
  // A move is from the previous price, which the digest need not cover.
  const basis = (day) => [day.dataset.token, ...[...day.rows].map((row) => row.dataset.previous ?? [])].flat().join();
  if (basis(old) === basis(fresh)) return;
  old.classList.add("outdated");
  const who = fresh.dataset.judgedBy ? ` It is adjusted by ${fresh.dataset.judgedBy}.` : "";
  say("warn", `${old.dataset.name} has changed while you were typing in it.${who}`);
}

function apply({ stamp, order, rows, parts: sent }, isOwn) {
  const [wanted, hadFocus] = [new Set(order), table.contains(document.activeElement)];
  for (const day of [...table.tBodies]) if (!wanted.has(day.id) && !isHeld(day)) day.remove();
  let before = table.tHead;
  for (const id of order) {
    const [old, fresh] = [byId(id), id in rows && parsed(rows[id])];
    if (fresh && !old) {
      carryTick(null, fresh, isOwn);
      before.after(fresh);
    } else if (fresh && fresh.dataset.mark !== old.dataset.mark) (isHeld(old) ? hold : replace)(old, fresh, isOwn);
    before = byId(id) ?? before;
  }
  for (const [id, html] of Object.entries(sent)) if (parts.get(id) !== html) replacePart(id, html);
  form.dataset.stamp = stamp;
  wantedOrder = order;
  settle();
  if (hadFocus && document.activeElement === document.body) cursorCell()?.focus({ preventScroll: true });
}

function replacePart(id, html) {
  const ticked = new Set([...byId(id).querySelectorAll("input:checked")].map((box) => box.value));
  parts.set(id, (byId(id).innerHTML = html));
  for (const box of byId(id).querySelectorAll("input")) box.checked = ticked.has(box.value);
}

// What comes to need a human rises to the top, but not while rows are being changed or a run of them is selected.
function arrange() {
  if (changes.size || isRange() || table.querySelector("td[data-cell] input")) return;
  const focused = document.activeElement;
  let before = table.tHead;
  for (const day of wantedOrder.map(byId).filter(Boolean)) {
    if (before.nextElementSibling !== day) before.after(day);
    before = day;
  }
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}

function settle() {
  arrange();
  announce("rows");
  paintCursor();
}

// After a refusal for staleness: show the rows as they are now, under the changes, which then rest on those.
function takeWaiting() {
  for (const [id, fresh] of waiting) if (byId(id)) replace(byId(id), fresh, false);
  for (const [key, change] of changes) change.token = byId(key.split("/")[0])?.dataset.token ?? change.token;
  paintChanges();
  settle();
}

async function ask({ isOwn = false, overChanges = false }) {
  const marks = [...table.tBodies].slice(0, MOST_MARKS).map((day) => (waiting.get(day.id) ?? day).dataset.mark);
  const headers = { "X-Marks": marks.join(""), Accept: "application/json" };
  const answer = await fetch(`${form.dataset.rows}&stamp=${form.dataset.stamp}`, { headers, redirect: "error" }).catch(() => null);
  byId("offline").hidden = Boolean(answer?.ok);
  byId("offline").textContent = "This page has lost touch with the desk, and may be out of date. What you typed stays.";
  if (answer?.status === 200) apply(await answer.json(), isOwn);
  if (overChanges) takeWaiting();
}

// One at a time, so that an old answer never lands on a newer one.
export const refresh = (options = {}) => (turn = turn.then(() => ask(options)).catch(() => {}));

async function poll() {
  if (!document.hidden && form.ariaBusy !== "true") await refresh();
  setTimeout(poll, EVERY_MS);
}

on("changes", () => {
  const free = [...waiting].filter(([id]) => byId(id) && !isHeld(byId(id)));
  for (const [id, fresh] of free) replace(byId(id), fresh, false);
  if (free.length) settle();
});
document.body.addEventListener("changed", () => refresh({ isOwn: true }));
document.addEventListener("visibilitychange", () => document.hidden || refresh());
setTimeout(poll, EVERY_MS);
