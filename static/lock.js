// The idle lock. The server decides; this covers the page without leaving it, so that nothing typed is lost.
(() => {
  const REPORT_MS = 15_000;
  const RECHECK_MS = 5_000;
  const template = document.getElementById("lock");
  const settings = template.dataset;
  const dialog = document.importNode(template.content, true).querySelector("dialog");
  const form = dialog.querySelector("form");
  const problem = dialog.querySelector("[data-problem]");

  let locksAt = Date.now() + settings.seconds * 1000;
  let askedAt = Date.now();
  let unreported = false;
  let asking = false;
  let focused = null;

  function cover() {
    if (dialog.isConnected) return;
    focused = document.activeElement;
    document.body.append(dialog);
    document.body.classList.add("locked");
    dialog.showModal();
  }

  function uncover() {
    if (!dialog.isConnected) return;
    if ("reload" in settings) return location.reload();
    form.elements.password.value = "";
    problem.hidden = true;
    dialog.close();
    dialog.remove();
    document.body.classList.remove("locked");
    document.getElementById("offline").hidden = true;
    focused?.focus();
  }

  function follow(state) {
    const same = String(state.person) === settings.person;
    dialog.querySelector("[data-signed-out]").hidden = same;
    if (same) {
      const fields = [form.elements.csrfmiddlewaretoken, ...document.getElementsByName("csrfmiddlewaretoken")];
      for (const field of fields) field.value = state.csrf;
    }
    locksAt = Date.now() + (same ? state.left * 1000 : 0);
    if (same && state.left > 0) uncover();
    else cover();
  }

  async function ask(method) {
    if (asking) return;
    asking = true;
    askedAt = Date.now();
    try {
      const headers = { "X-CSRFToken": form.elements.csrfmiddlewaretoken.value };
      const send = (how) => fetch(settings.session, { method: how, headers, signal: AbortSignal.timeout(RECHECK_MS) });
      const answer = await send(method);
      follow(await (answer.status === 403 ? await send("GET") : answer).json()); // 403: the CSRF token is an old one
    } catch {
      if (Date.now() >= locksAt) cover();
    } finally {
      asking = false;
    }
  }

  // Timers stop while a laptop sleeps, so look at the clock every second instead of setting one.
  function tick() {
    const [sinceAsked, left] = [Date.now() - askedAt, locksAt - Date.now()];
    if (dialog.isConnected) {
      if (sinceAsked >= RECHECK_MS && !document.hidden) ask("GET"); // another tab may have been unlocked
    } else if (unreported && !asking && (sinceAsked >= REPORT_MS || left < RECHECK_MS)) {
      unreported = false;
      ask("POST");
    } else if (left <= 0) {
      ask("GET"); // another tab may be in use
    }
  }

  form.addEventListener("submit", async (event) => {
    if (event.submitter?.hasAttribute("data-leave")) return;
    event.preventDefault();
    let state;
    try {
      state = await (await fetch(form.action, { method: "POST", body: new FormData(form) })).json();
    } catch {
      state = { problem: "The desk is not answering. Try again in a moment." };
    }
    problem.hidden = !state.problem;
    problem.textContent = state.problem ?? "";
    if (state.problem) form.elements.password.select();
    else follow(state);
  });

  // Escape must not uncover the page, nor a shortcut reach it.
  dialog.addEventListener("close", () => dialog.isConnected && !dialog.open && dialog.showModal());
  dialog.addEventListener("keydown", (event) => event.stopPropagation());

  for (const kind of ["keydown", "pointerdown", "wheel", "input"]) {
    document.addEventListener(kind, () => (unreported ||= !dialog.isConnected), { capture: true, passive: true });
  }
  document.addEventListener("htmx:afterRequest", ({ detail }) => detail.xhr.status === 401 && ask("GET"));
  addEventListener("pageshow", (event) => {
    if (event.persisted || performance.getEntriesByType("navigation")[0]?.type === "back_forward") ask("GET");
  });
  setInterval(tick, 1000);
  if (settings.seconds === "0") cover();
})();
