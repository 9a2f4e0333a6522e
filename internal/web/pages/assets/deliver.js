// @ts-check
// Keeps the figures and the download true to the choices above them.

import { fetchPage, fieldsOf } from "./fetch.js";

const form = document.getElementById("destination");
let asking = new AbortController();

/** @param {HTMLFormElement} choices */
async function update(choices) {
  asking.abort();
  asking = new AbortController();
  const address = `${choices.action}?${fieldsOf(choices)}`;
  const shown = document.getElementById("delivery");
  if (!shown) return;
  shown.inert = true;
  const next = (await fetchPage(address, { signal: asking.signal })).getElementById("delivery");
  // Slow work and errors have pages of their own.
  if (!next) return location.assign(address);
  shown.replaceWith(next);
  history.replaceState(null, "", address);
}

if (form instanceof HTMLFormElement) {
  form.addEventListener("change", () =>
    update(form).catch((error) => {
      if (error.name !== "AbortError") form.submit();
    }),
  );
}
