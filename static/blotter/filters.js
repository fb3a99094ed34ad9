// Which rows are shown, and the person's own markets.

import { hasChanges } from "./changes.js";
import { cursorRow, focus, paint, selectedDays } from "./cursor.js";
import { refresh } from "./live.js";
import { announce, byId, dayOf, form, on, post, say, table } from "./page.js";

const [filter, choices] = [byId("filter"), [...document.querySelectorAll("[data-show]")]];
let show = "";

// Unsaved changes are never hidden. Nor does a refresh take the cursor's row away, or typing would land in another.
function hideRows({ isChosen = false }) {
  const stays = (day) => hasChanges(day) || (!isChosen && !day.hidden && day.contains(cursorRow()));
  const words = filter.value.toLowerCase().split(/\s+/);
  let heading = null;
  for (const day of table.tBodies) {
    if (!day.dataset.token) {
      heading = Object.assign(day, { hidden: true });
      continue;
    }
    const text = `${day.dataset.name} ${day.id.split("_")[0]} ${heading?.textContent}`.toLowerCase();
    const fits = (!show || show in day.dataset) && words.every((word) => text.includes(word));
    day.hidden = !fits && !stays(day);
    if (heading && !day.hidden) heading.hidden = false;
  }
  byId("no-rows").hidden = table.tBodies.length > 0;
  byId("none-shown").hidden = !table.tBodies.length || Boolean(table.querySelector("tbody:not([hidden])"));
}

function choose(wanted) {
  show = wanted;
  for (const button of choices) button.ariaPressed = String(button.dataset.show === show);
  announce("rows", { isChosen: true });
  paint();
}

export async function markAsOwn(days = selectedDays()) {
  const own = days.some((day) => !("mine" in day.dataset)) ? "yes" : "no";
  const codes = new Set(days.map((day) => day.dataset.token.split(" ")[0]));
  const said = await post(form.dataset.mine, [["own", own], ...[...codes].map((code) => ["market", code])]);
  say(said.ok ? "good" : "bad", said.message);
  refresh({ isOwn: true });
}

on("rows", (detail) => hideRows(detail ?? {}));
on("changes", () => [...table.tBodies].some((day) => day.hidden && hasChanges(day)) && announce("rows"));
filter.addEventListener("input", () => choose(show));
filter.addEventListener("keydown", (event) => {
  if (!["Enter", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  focus();
});
for (const button of choices) button.addEventListener("click", () => choose(button.dataset.show));
table.addEventListener("click", ({ target }) => target.matches(".star") && markAsOwn([dayOf(target)]));
