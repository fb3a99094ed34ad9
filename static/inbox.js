// One key for each message, on the inbox's page and in the blotter's panel.
(() => {
  const cards = () => [...document.querySelectorAll("form.message")];
  const panel = document.getElementById("inbox-panel");
  let place = 0; // of the card that last asked the server, and so of the one to go to next

  function keys(event) {
    const card = event.target.closest("form.message");
    if (!card || event.ctrlKey || event.metaKey || event.altKey) return;
    const isTyping = event.target.matches("input:not([type=checkbox])");
    const reasons = card.querySelector("details");
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && !event.target.matches("a, button, summary")) {
      // A key that is held down must not log messages that nobody has read.
      const button = event.target.closest(".asked")?.querySelector("[value=answer]") ?? card.querySelector("[value=log]");
      if (!event.repeat && !reasons?.open) button?.click();
    } else if (isTyping) return;
    else if (step) cards()[cards().indexOf(card) + step]?.focus();
    else if (event.key === "d" && reasons) reasons.open = !reasons.open;
    else if (/^[1-9]$/.test(event.key) && !event.repeat) {
      const choices = reasons?.open ? reasons : card.querySelector(".asked:has(kbd)");
      choices?.querySelectorAll("button:has(kbd)")[event.key - 1]?.click();
    } else return;
    event.preventDefault();
  }

  (panel ?? document).addEventListener("keydown", keys);
  for (const name of ["keydown", "paste", "copy"]) panel?.addEventListener(name, (event) => event.stopPropagation());

  document.addEventListener("htmx:beforeRequest", ({ target }) => {
    if (target.closest("form")) place = Math.max(0, cards().indexOf(target.closest("form")));
  });
  document.addEventListener("htmx:afterSettle", ({ target, detail }) => {
    const hasArrived = detail.requestConfig?.elt.id === "inbox-end"; // which takes the keys from nobody
    if (hasArrived || document.activeElement.matches("textarea, input:not([type=checkbox])")) return;
    if (!target.matches?.("form.message, .closed, #inbox-messages")) return;
    const card = cards()[place] ?? cards().at(-1);
    const needed = card?.querySelector("[role=alert]") && card.querySelector("[name=source]:placeholder-shown");
    const refused = target.querySelector("[aria-invalid=true]");
    (refused || needed || card || panel?.querySelector("button"))?.focus();
  });
  // Text pasted outside a field goes to the paste box.
  function paste(event) {
    const box = document.querySelector("textarea[name=pasted]");
    if (!box || panel?.open === false || event.target.matches("input:not([type=checkbox]), textarea")) return;
    event.preventDefault();
    box.closest("details")?.setAttribute("open", "");
    box.value = [box.value, event.clipboardData.getData("text")].filter(Boolean).join("\n");
    box.form.elements.source.focus();
  }
  document.addEventListener("paste", paste, true);
  panel?.addEventListener("close", () => document.getElementById("inbox-end")?.remove());
  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-inbox]");
    if (!link || !panel) return;
    event.preventDefault();
    place = 0;
    panel.showModal();
    htmx.ajax("GET", link.href, "#inbox-messages");
  });
  if (!document.querySelector("[aria-invalid=true]")) cards()[0]?.focus({ preventScroll: true });
})();
