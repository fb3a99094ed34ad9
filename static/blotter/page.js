// What the blotter's modules share: its elements, its one line of news, and the way to the server.

export const form = document.getElementById("blotter");
export const table = form.querySelector("table");
export const byId = (id) => document.getElementById(id);

// A day is a tbody, which is signed as a whole. A row is one of its periods.
export const dayOf = (row) => row.closest("tbody");
export const rowNamed = (key) => table.querySelector(`tr[data-row="${CSS.escape(key)}"]`);
export const shownRows = () => [...table.querySelectorAll("tbody:not([hidden]) > tr[data-row]")];
export const cellOf = (row, column) => row.querySelector(`[data-cell="${column}"]`);
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const announce = (name, detail) => form.dispatchEvent(new CustomEvent(name, { detail }));
export const on = (name, act) => form.addEventListener(name, ({ detail }) => act(detail));

export function say(tone, ...sentences) {
  const notes = [...new Set(sentences)].filter(Boolean).map((text) => {
    return Object.assign(document.createElement("p"), { className: `note ${tone}`, textContent: text });
  });
  byId("said").replaceChildren(...notes);
}

// Answers with {ok, message, problems}, whatever becomes of the request.
export async function post(url, fields) {
  const body = new URLSearchParams([["csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value], ...fields]);
  form.ariaBusy = "true";
  try {
    const answer = await fetch(url, { method: "POST", body, headers: { Accept: "application/json" } });
    if (answer.ok) document.dispatchEvent(new Event("desk:changed"));
    return { ok: answer.ok, problems: {}, ...(await answer.json()) };
  } catch {
    const message = "The desk did not answer, or you are signed out. What you typed is still here.";
    return { ok: false, problems: {}, message };
  } finally {
    form.ariaBusy = "false";
  }
}
