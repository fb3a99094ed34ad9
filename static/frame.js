// The frame of a signed-in page: the menu's counts, the search box and the list of shortcuts.
(() => {
  const frame = document.querySelector(".frame");
  // With this header the desk knows that a script is asking: it is no sign of life, and is never sent to sign in.
  const headers = { "HX-Request": "true" };

  // Counts come after the page, so that no page waits for them. Until then, the last page's stand in.
  function keepCounts() {
    const REFRESH_MS = 20_000;
    const SETTLE_MS = 400;
    const memory = `counts-${frame.dataset.person}`;
    let timer;

    function show(counts) {
      for (const link of frame.querySelectorAll("[data-count]")) {
        const count = counts[link.dataset.count];
        link.querySelector(".waiting")?.remove();
        if (!count) continue;
        const badge = Object.assign(document.createElement("span"), { className: "waiting" });
        const word = Object.assign(document.createElement("span"), { className: "unseen", textContent: " waiting" });
        badge.append(count > 99 ? "99+" : count, word);
        link.append(badge);
      }
    }

    async function refresh() {
      refreshIn(REFRESH_MS);
      if (document.hidden) return;
      const answer = await fetch(frame.dataset.counts, { headers }).catch(() => null);
      const counts = answer?.ok ? await answer.json().catch(() => null) : null;
      if (!counts) return;
      sessionStorage.setItem(memory, JSON.stringify(counts));
      show(counts);
    }

    function refreshIn(wait) {
      clearTimeout(timer);
      timer = setTimeout(refresh, wait);
    }

    show(JSON.parse(sessionStorage.getItem(memory) ?? "{}"));
    refreshIn(SETTLE_MS);
    // A page that writes by its own script sends "desk:changed" to the document.
    for (const name of ["visibilitychange", "desk:changed"]) document.addEventListener(name, () => refreshIn(SETTLE_MS));
    document.addEventListener("htmx:afterRequest", ({ detail }) => {
      if (detail.requestConfig?.verb === "post") refreshIn(SETTLE_MS);
    });
  }

  function suggestAsTyped() {
    const PAUSE_MS = 120;
    const form = frame.querySelector(".finder");
    const box = form.elements.q;
    const list = document.getElementById("suggestions");
    const options = () => [...list.querySelectorAll("[role=option]:not(:disabled)")];
    const chosen = () => list.querySelector('[aria-selected="true"]');
    let timer, asking;

    function choose(option) {
      chosen()?.removeAttribute("aria-selected");
      box.removeAttribute("aria-activedescendant");
      if (!option) return;
      option.setAttribute("aria-selected", "true");
      option.scrollIntoView({ block: "nearest" });
      box.setAttribute("aria-activedescendant", option.id);
    }

    function open(isOpen) {
      list.hidden = !isOpen;
      box.setAttribute("aria-expanded", isOpen);
      choose(isOpen ? options()[0] : null);
    }

    async function ask() {
      asking = new AbortController();
      const request = { method: "POST", body: new URLSearchParams(new FormData(form)), headers, signal: asking.signal };
      try {
        const answer = await fetch(form.dataset.ask, request);
        if (answer.ok) list.innerHTML = await answer.text();
        open(answer.ok && document.activeElement === box);
      } catch (error) {
        if (error.name !== "AbortError") open(false);
      }
    }

    function askSoon() {
      clearTimeout(timer);
      asking?.abort();
      choose(null); // Enter must not open what earlier words found
      if (box.value.trim()) timer = setTimeout(ask, PAUSE_MS);
      else open(false);
    }

    box.addEventListener("input", askSoon);
    box.addEventListener("focus", askSoon);
    box.addEventListener("blur", () => open(false));
    list.addEventListener("mousedown", (event) => event.preventDefault()); // so that the box keeps the focus
    box.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (list.hidden || event.isComposing || !(step || (event.key === "Enter" && chosen()))) return;
      event.preventDefault();
      const all = options();
      if (step) choose(all.at((all.indexOf(chosen()) + step) % all.length));
      else chosen().click();
    });
  }

  document.getElementById("shortcuts").addEventListener("beforetoggle", ({ target }) => {
    const keys = [...document.querySelectorAll("[data-key]")].map((each) => each.dataset.key);
    for (const line of target.querySelectorAll("[data-about]")) line.hidden = !keys.includes(line.dataset.about);
  });

  if (frame.dataset.counts) keepCounts();
  suggestAsTyped();
  // On a phone the bars scroll sideways: as far as the current link, and a little of the next.
  for (const here of frame.querySelectorAll("nav [aria-current]")) {
    here.parentElement.scrollLeft = here.offsetLeft + here.offsetWidth + 48 - here.parentElement.clientWidth;
  }
})();
