// The entry line, and a market's day that refreshes itself: the blotter's panel and the market page.
(() => {
  // The entry line

  const line = () => document.querySelector('#entry-line [name="line"]');
  const answer = () => document.getElementById("entry-answer");
  let sent = ""; // the line whose fields are on their way

  // The cursor goes back at once, so that the first keys of the next line are not lost.
  document.addEventListener("htmx:beforeRequest", ({ target }) => {
    if (!target.matches("#entry-answer form") || !target.elements.way?.value) return;
    sent = line().value;
    line().value = "";
    line().focus();
  });

  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.target !== answer() || !sent) return;
    if (!answer().querySelector("[data-logged]") && !line().value) line().value = sent;
    sent = "";
  });

  // A question about the line is answered by number. Enter chooses nothing, since it is pressed twice by habit.
  function choose(event) {
    if (!/^[1-9]$/.test(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    const choice = event.target.closest?.("form[data-question]")?.querySelector(`[aria-keyshortcuts="${event.key}"]`);
    if (!choice) return;
    event.preventDefault();
    event.stopPropagation();
    choice.click();
  }
  document.addEventListener("keydown", choose, true);

  // Escape drops what was typed. With nothing to drop, it leaves the line like any other field.
  function drop(event) {
    if (event.key !== "Escape" || !event.target.closest?.("#quick-entry")) return;
    const hadTyping = line().value || answer().querySelector("form");
    answer().replaceChildren();
    if (!hadTyping) return;
    event.stopPropagation();
    line().value = "";
    line().focus();
  }
  document.addEventListener("keydown", drop, true);

  // A live day. htmx keeps an hx-preserve form whose id comes again, so one that should be renewed loses its id.

  function isChanged(field) {
    if (field.type === "checkbox") return field.checked !== field.defaultChecked;
    if (field.matches("select")) {
      return field.selectedIndex !== Math.max([...field.options].findIndex((each) => each.defaultSelected), 0);
    }
    return "defaultValue" in field && field.value !== field.defaultValue;
  }

  const isInUse = (form) =>
    form.matches(":focus-within, [data-begun], :has(.errorlist, .note.bad)") || [...form.elements].some(isChanged);

  const isAlike = (one, other) =>
    one.tagName === other.tagName && one.textContent === other.textContent && one.href === other.href;

  // An answer for a day that has left the page meanwhile would take the live one's forms with it.
  function ignoreIfGone({ detail }) {
    if (!detail.target.isConnected) detail.shouldSwap = false;
  }
  document.addEventListener("htmx:beforeRequest", ({ detail }) => {
    if (detail.target.matches("[data-day]")) detail.target.addEventListener("htmx:beforeSwap", ignoreIfGone);
  });

  const SETTLED_MS = 100;
  let before = null;

  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    const day = detail.target.matches("[data-day]") ? detail.target : detail.target.querySelector(":scope > [data-day]");
    if (!day || !detail.shouldSwap) return;
    const asker = detail.requestConfig.elt;
    if (asker.matches("[data-poll]") && day.querySelector(".htmx-request:not([data-poll], input)")) {
      detail.shouldSwap = false; // a step is under way, and its answer will be newer
      return;
    }
    const renewed = document.getElementById(asker.dataset.replaces) ?? asker.closest("details") ?? asker;
    for (const form of day.querySelectorAll("form[hx-preserve]")) {
      if ((renewed.contains(form) && day.contains(asker)) || !isInUse(form)) form.removeAttribute("id");
    }
    // An old refusal must not draw the cursor again, as a new one does.
    for (const field of day.querySelectorAll('[aria-invalid="true"]')) {
      field.removeAttribute("aria-invalid");
      setTimeout(() => field.setAttribute("aria-invalid", "true"), SETTLED_MS);
    }
    if (!day.contains(asker)) return;
    before = {
      id: day.id,
      open: [...day.querySelectorAll("details[id]")].filter((each) => each !== renewed).map((each) => [each.id, each.open]),
      focused: day.contains(document.activeElement) ? document.activeElement : null,
      scrolled: [...day.querySelectorAll(".tape, .tabs")].map((each) => [each.scrollLeft, each.scrollTop]),
    };
  });

  document.addEventListener("htmx:afterSwap", ({ target: day }) => {
    if (day.id !== before?.id) return;
    const { open, focused, scrolled } = before;
    before = null;
    for (const [id, wasOpen] of open) document.getElementById(id)?.toggleAttribute("open", wasOpen);
    day.querySelectorAll(".tape, .tabs").forEach((each, place) => scrolled[place] && each.scrollTo(...scrolled[place]));
    if (!focused || day.contains(document.activeElement)) return;
    const reachable = [...day.querySelectorAll("a, button, summary")].filter((each) => each.checkVisibility());
    const same = focused.isConnected ? focused : reachable.find((each) => isAlike(each, focused));
    if (!same) day.tabIndex = -1;
    (same ?? day).focus({ preventScroll: true });
  });
})();
