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
      if (!event.repeat && !reasons?.open) card.querySelector("[value=log]")?.click();
    } else if (isTyping) return;
    else if (step) cards()[cards().indexOf(card) + step]?.focus();
    else if (event.key === "d" && reasons) reasons.open = !reasons.open;
    else if (/^[1-9]$/.test(event.key) && !event.repeat) {
      const choices = reasons?.open ? reasons : card.querySelector(".asked:has(button)");
      choices?.querySelectorAll("button")[event.key - 1]?.click();
    } else return;
    event.preventDefault();
  }

  (panel ?? document).addEventListener("keydown", keys);
  for (const name of ["keydown", "paste", "copy"]) panel?.addEventListener(name, (event) => event.stopPropagation());

  document.addEventListener("htmx:beforeRequest", ({ target }) => {
    const card = target.closest("form.message");
    if (card) place = cards().indexOf(card);
  });
  document.addEventListener("htmx:afterSettle", ({ target }) => {
    if (!target.matches?.("form.message, .closed, #inbox-messages")) return;
    const card = cards()[place] ?? cards().at(-1);
    const needed = card?.querySelector("[role=alert]") && card.querySelector("[name=source]:placeholder-shown");
    (needed || card)?.focus();
  });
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
