// @ts-check
// Keeps the page of a running job up to date, and moves on when the job ends.

import { fetchPage } from "./fetch.js";

// Cancel leads to a page of its own, which must not be cut off by a reload of this one.
let isCancelled = false;
document.querySelector("#progress :is(button, .button)")?.addEventListener("click", () => (isCancelled = true));

/** The server holds each request for a moment while the job runs, so there is no need to pause. */
async function watch() {
  for (;;) {
    if (isCancelled) return;
    const next = (await fetchPage(location.href)).getElementById("progress");
    if (!next) return;
    const [bar, step] = ["progress", "[role=status]"].map((selector) => next.querySelector(selector));
    if (bar) document.querySelector("#progress progress")?.replaceWith(bar);
    const status = document.querySelector("#progress [role=status]");
    if (status && step && status.textContent !== step.textContent) status.textContent = step.textContent;
  }
}

watch().then(
  () => isCancelled || location.replace(location.href.split("#")[0]),
  () => {
    const status = document.querySelector("#progress [role=status]");
    if (status) status.textContent = "Bifolium does not answer. Start it again, and then reload this page.";
  },
);
