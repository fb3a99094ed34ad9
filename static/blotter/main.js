// The blotter. Its rows are made by the server; these modules add the keys, the unsaved changes and the refresh.

import { focus, goTo, paint } from "./cursor.js";
import { markAsOwn } from "./filters.js";
import "./keys.js";
import { announce, byId, form, table } from "./page.js";
import { toggle } from "./panel.js";
import { askReason, save } from "./saving.js";
import { askToReturn, nextButton, tickSelected } from "./signing.js";

const COMMANDS = {
  " ": tickSelected,
  m: () => byId("shift")?.focus(),
  r: () => byId("reason") && askReason(),
  s: () => nextButton()?.focus(),
  b: () => askToReturn(),
  p: () => toggle(),
  i: () => document.querySelector("[data-inbox]")?.click(),
  o: () => markAsOwn(),
};
const menus = [...document.querySelectorAll("details.menu")];
const closeMenus = (but) => menus.forEach((menu) => menu.contains(but) || (menu.open = false));

document.addEventListener("keydown", (event) => {
  const [hasControl, onTable] = [event.ctrlKey || event.metaKey, event.target.matches("td[data-cell], body")];
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") {
    closeMenus(null);
    setTimeout(() => document.activeElement.matches("body, button, summary, a") && focus());
  } else if (hasControl && event.key === "Enter" && form.contains(event.target)) {
    focus();
    save();
  } else if (onTable && !hasControl && !event.altKey && event.key in COMMANDS) {
    event.preventDefault();
    COMMANDS[event.key]();
  }
});
document.addEventListener("click", ({ target }) => closeMenus(target));
byId("reports").addEventListener("htmx:afterSettle", ({ currentTarget }) => currentTarget.querySelector("a")?.focus());

announce("rows");
paint();
const start = form.dataset.start && table.querySelector(`tr[data-row^="${CSS.escape(form.dataset.start)}_"]`);
if (start) {
  goTo(start);
  toggle(true);
} else if (matchMedia("(pointer: fine)").matches) focus();
