// The little that htmx and plain HTML cannot do. Pages opt in through data- attributes.

const typing = (element) => element.matches("input, select, textarea");

// data-key="/": that key, pressed outside a field, goes to the element, unless the page has a use for it.
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && typing(event.target)) event.target.blur();
  if (event.defaultPrevented || typing(event.target) || event.ctrlKey || event.metaKey || event.altKey) return;
  const target = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === event.key);
  if (!target) return;
  event.preventDefault();
  if (typing(target)) target.focus();
  else target.click();
});

// data-all="name": a tick box that sets every box of that name in its table.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.all) return;
  for (const box of target.closest("table").querySelectorAll(`input[name="${target.dataset.all}"]:enabled`)) {
    box.checked = target.checked;
  }
});

// data-tick="all" or "none": a button that sets every tick box of its form.
document.addEventListener("click", ({ target }) => {
  if (!target.dataset.tick) return;
  for (const box of target.form.querySelectorAll('input[type="checkbox"]')) box.checked = target.dataset.tick === "all";
});

// data-column: cells pasted from a spreadsheet run down the column, and on into the next.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
  if (!event.target.dataset?.column || !/[\n\t]/.test(text)) return;
  event.preventDefault();
  let row = event.target.closest("tr");
  const first = [...row.querySelectorAll("[data-column]")].indexOf(event.target);
  for (const line of text.split(/\r?\n/)) {
    if (!row) break;
    const cells = [...row.querySelectorAll("[data-column]")].slice(first);
    line.split("\t").forEach((value, place) => cells[place] && (cells[place].value = value));
    row = row.nextElementSibling;
  }
});

// data-live: a region that refreshes itself, but never from under somebody who is working in it or has typed in it.
document.addEventListener("htmx:beforeSwap", (event) => {
  const region = event.detail.target;
  if (!region.matches("[data-live]")) return;
  const inUse = (field) => field === document.activeElement || field.value !== field.defaultValue;
  if ([...region.querySelectorAll("input:not([type=hidden]), textarea")].some(inUse)) event.detail.shouldSwap = false;
});

// A page that has lost touch with the desk must not look live.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const status = detail.xhr.status;
  const banner = document.getElementById("offline");
  banner.hidden = status >= 200 && status < 400;
  banner.textContent =
    status === 401
      ? "You have been signed out. Sign in again in another tab; what you typed here stays."
      : "The desk is not answering, so this page may be out of date. What you typed is still here.";
});

// A refused form puts the cursor on the first field to mend.
const focusFirstError = (root) => root.querySelector?.('[aria-invalid="true"]')?.focus();
document.addEventListener("htmx:afterSettle", ({ target }) => focusFirstError(target));
focusFirstError(document);

// A table that scrolls sideways can be reached, and scrolled, by keyboard.
function reachScrollers() {
  for (const box of document.querySelectorAll(".scroll")) if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
}
document.addEventListener("htmx:afterSettle", reachScrollers);
window.addEventListener("resize", reachScrollers);
reachScrollers();

// A link can fill a field from after its #, which is never sent, so the words reach no log.
for (const field of document.querySelectorAll("[data-from-address]")) {
  field.value ||= new URLSearchParams(location.hash.slice(1)).get(field.dataset.fromAddress) ?? "";
}
