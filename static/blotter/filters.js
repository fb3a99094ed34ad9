// Which rows are shown, and the person's own markets.

import { focus, paint, selectedDays } from "./cursor.js";
import { refresh } from "./live.js";
import { announce, byId, dayOf, form, on, post, say, table } from "./page.js";

const [filter, choices] = [byId("filter"), [...document.querySelectorAll("[data-show]")]];
let show = "";

function hideRows() {
  const words = filter.value.toLowerCase().split(/\s+/);
  let heading = null;
  for (const day of table.tBodies) {
    if (!day.dataset.token) {
      heading = Object.assign(day, { hidden: true });
      continue;
    }
    const text = `${day.dataset.name} ${day.id.split("_")[0]} ${heading?.textContent}`.toLowerCase();
    day.hidden = Boolean(show && !(show in day.dataset)) || !words.every((word) => text.includes(word));
    if (heading && !day.hidden) heading.hidden = false;
  }
  byId("no-rows").hidden = table.tBodies.length > 0;
  byId("none-shown").hidden = !table.tBodies.length || Boolean(table.querySelector("tbody:not([hidden])"));
}

function choose(wanted) {
  show = wanted;
  for (const button of choices) button.ariaPressed = String(button.dataset.show === show);
  announce("rows");
  paint();
}

export async function markAsOwn(days = selectedDays()) {
  const own = days.some((day) => !("mine" in day.dataset)) ? "yes" : "no";
  const codes = new Set(days.map((day) => day.dataset.token.split(" ")[0]));
  const said = await post(form.dataset.mine, [["own", own], ...[...codes].map((code) => ["market", code])]);
  say(said.ok ? "good" : "bad", said.message);
  refresh({ isOwn: true });
}

on("rows", hideRows);
filter.addEventListener("input", () => choose(show));
filter.addEventListener("keydown", (event) => {
  if (!["Enter", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  focus();
});
for (const button of choices) button.addEventListener("click", () => choose(button.dataset.show));
table.addEventListener("click", ({ target }) => target.matches(".star") && markAsOwn([dayOf(target)]));
