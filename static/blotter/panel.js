// The panel beside the table and the entry line above it both follow the cursor.

import { cursorRow, focus, goTo } from "./cursor.js";
import { byId, dayOf, on, table } from "./page.js";

const PAUSE_MS = 150; // so that running down the table loads only where the cursor stops
const panel = byId("panel");
let [shown, timer] = ["", 0];

const periodOf = (row) => row.dataset.row.split("/")[1];

function follow() {
  const row = cursorRow();
  if (!row) return;
  const [market, date] = dayOf(row).dataset.token.split(" ");
  for (const [name, value] of Object.entries({ market, date, period: periodOf(row) })) {
    const field = document.querySelector(`#entry-line [name="${name}"]`);
    if (field) field.value = value;
  }
  const address = dayOf(row).dataset.panel && `${dayOf(row).dataset.panel}&period=${periodOf(row)}`;
  if (panel.hidden || address === shown) return;
  shown = address;
  clearTimeout(timer);
  panel.inert = true; // what it shows is another row's
  if (!address) return panel.replaceChildren();
  timer = setTimeout(async () => {
    await htmx.ajax("GET", address, { source: panel, target: panel, swap: "innerHTML" });
    panel.inert = address !== shown;
  }, PAUSE_MS);
}

export function toggle(isOpen = panel.hidden) {
  panel.hidden = byId("close-panel").hidden = !isOpen;
  shown = "";
  if (!isOpen) panel.replaceChildren();
  follow();
}

on("cursor", follow);
document.body.addEventListener("htmx:afterSettle", follow);
byId("close-panel").addEventListener("click", () => (toggle(false), focus()));
table.addEventListener("click", (event) => {
  const row = event.target.closest(".market a")?.closest("tr");
  if (!row || !dayOf(row).dataset.panel || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  goTo(row);
  if (panel.hidden) toggle(true);
});
