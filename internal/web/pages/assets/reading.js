// @ts-check
// Says how a date, a language or a type is read, as it is typed.

import { latestFiller } from "./fetch.js";

const fill = latestFiller();

addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.dataset.read) return;
  const status = document.getElementById(target.getAttribute("aria-describedby") ?? "");
  const question = new URLSearchParams({ field: target.dataset.read, text: target.value });
  if (status) fill(status, `${target.form?.dataset.reading}?${question}`);
});

// Enter saves from a box of one line, and so it does from a longer one unless Shift is held.
addEventListener("keydown", (event) => {
  const box = event.target;
  if (!(box instanceof HTMLTextAreaElement) || box.form?.id !== "editor") return;
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  box.form.requestSubmit();
});
