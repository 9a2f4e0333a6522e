// @ts-check
// Edits one cell of the grid in a dialog, over the form that the server renders for it.

import { fetchPage, fieldsOf } from "./fetch.js";
import "./reading.js";

/**
 * @param {string} address of the cell's form
 * @returns {Promise<Document | null>} the grid's page after the edit, or null if there was none
 */
export async function editCell(address) {
  const form = (await fetchPage(address)).getElementById("editor");
  if (!(form instanceof HTMLFormElement)) throw new Error("the server sent no form");
  const dialog = document.createElement("dialog");
  dialog.setAttribute("aria-labelledby", "editor-title");
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  const box = form.querySelector("textarea, input:not([type=hidden])");
  if (box instanceof HTMLInputElement || box instanceof HTMLTextAreaElement) {
    box.focus();
    box.setSelectionRange(box.value.length, box.value.length);
  }
  form.querySelector("#cancel")?.addEventListener("click", (event) => {
    event.preventDefault();
    dialog.close();
  });
  /** @type {Document | null} */
  let result = null;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    result = await save(form);
    form.ariaBusy = null;
    if (result) dialog.close();
  });
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return result;
}

/**
 * @param {HTMLFormElement} form
 * @returns {Promise<Document | null>} null if the edit failed; the form then says why, and keeps what was typed
 */
async function save(form) {
  let problem = "Bifolium does not answer. Start it again, and then save once more.";
  try {
    const response = await fetch(form.action, { method: "POST", body: fieldsOf(form), headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (page.getElementById("workspace")) return page;
    if (page.getElementById("progress")) location.assign(response.url);
    problem = page.querySelector("main .lines, main p")?.textContent ?? "";
    if (response.status === 401) problem = "You are no longer signed in. Sign in in another tab, and then save once more.";
  } catch {
    // The problem is as first worded.
  }
  form.querySelector("[role=alert]")?.remove();
  const notice = Object.assign(document.createElement("p"), { className: "notice violation", role: "alert", textContent: problem });
  form.querySelector(".footer-bar")?.before(notice);
  return null;
}
