// Ticking rows, and submitting, approving, releasing or returning them. Each goes by the digest that is on the screen.

import { changes } from "./changes.js";
import { cursorCell, selectedDays } from "./cursor.js";
import { refresh } from "./live.js";
import { byId, counted, dayOf, form, on, post, say, table } from "./page.js";

const [buttons, answer, dialog] = [[...form.querySelectorAll("[name=step]")], form.elements.answer, byId("returning")];
const WORDS = { submit: (count) => `Submit ${count} ready`, approve: (count) => `Approve ${count}`, release: (count) => `Release ${count}` };
let returning = [];

// A row that a filter hides is never signed.
const boxes = (step = "") => [...table.querySelectorAll(`tbody:not([hidden]) .tick input${step && `[name=${step}]`}`)];
const ticked = (step) => boxes(step).filter((box) => box.checked);

function paint() {
  for (const button of buttons) {
    const count = ticked(button.value).length;
    Object.assign(button, { hidden: !boxes(button.value).length, disabled: !count, textContent: WORDS[button.value](count) });
  }
  const next = nextButton();
  for (const button of buttons) button.classList.toggle("primary", button === next && !changes.size);
  answer.hidden = !ticked("approve").some((box) => "wantsAnswer" in dayOf(box).dataset);
  byId("tick-routine").hidden = !boxes().some((box) => box.defaultChecked && !box.checked);
  const [all, some] = [boxes().length, ticked().length];
  Object.assign(byId("tick-all"), { hidden: !all, checked: some === all, indeterminate: 0 < some && some < all });
}

export const nextButton = () => [1, 2, 0].map((place) => buttons[place]).find((it) => !it.hidden && !it.disabled);

export function tickSelected() {
  const own = selectedDays().flatMap((day) => [...day.querySelectorAll(".tick input")]);
  tick(own, own.some((box) => !box.checked));
}

function tick(some, checked) {
  for (const box of some) box.checked = checked;
  paint();
}

async function send(step, tokens, more) {
  const said = await post(form.action, [["step", step], ...tokens.map((token) => [step, token]), ...more]);
  await refresh({ isOwn: said.ok });
  return said;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const step = event.submitter?.value;
  if (!step || form.ariaBusy === "true") return;
  if (changes.size) return say("bad", `Save or discard your ${counted(changes.size, "change")} first.`);
  const words = [...form.querySelectorAll("[name=commentary]:checked")].map((box) => ["commentary", box.value]);
  say("busy", "Working…");
  const said = await send(step, ticked(step).map((box) => box.value), [["answer", answer.hidden ? "" : answer.value], ...words]);
  say(said.ok ? "good" : "bad", said.message);
  if (said.ok) answer.value = "";
  if (said.code === "unanswered") answer.focus();
  else if (!form.contains(document.activeElement) || document.activeElement.hidden) {
    cursorCell()?.focus({ preventScroll: true });
  }
});

// Release appears where Approve was, so the second half of a double click must not press it.
for (const button of buttons) button.addEventListener("click", (event) => event.detail > 1 && event.preventDefault());

// Enter in a field, or on a tick box, must not press whichever button comes first.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  if (event.target === answer) buttons[1].focus();
});

export function askToReturn(days = selectedDays()) {
  returning = days.filter((day) => "canReturn" in day.dataset);
  if (!returning.length) return;
  dialog.querySelector("h2").textContent = `Return ${returning[1] ? `${returning.length} markets` : returning[0].dataset.name}`;
  dialog.querySelector(".note").hidden = true;
  dialog.showModal();
}

dialog.addEventListener("submit", async (event) => {
  event.preventDefault();
  const said = await send("return", returning.map((day) => day.dataset.token), new FormData(event.target));
  if (!said.ok) return Object.assign(dialog.querySelector(".note"), { hidden: false, textContent: said.message });
  event.target.reset();
  dialog.close();
  say("good", said.message);
});
dialog.querySelector("[data-cancel]").addEventListener("click", () => dialog.close());

table.addEventListener("click", ({ target }) => "return" in target.dataset && askToReturn([dayOf(target)]));
table.addEventListener("change", ({ target }) => (target.id === "tick-all" ? tick(boxes(), target.checked) : paint()));
byId("tick-routine").addEventListener("click", () => tick(boxes().filter((box) => box.defaultChecked), true));
on("rows", paint);
on("changes", paint);
