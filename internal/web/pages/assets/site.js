// @ts-check
// Small conveniences that any page may use.

// A thumbnail whose host does not answer leaves its placeholder, not a broken icon.
for (const image of document.images) {
  image.addEventListener("error", () => (image.hidden = true));
  if (image.complete && image.naturalWidth === 0 && image.closest(".thumbnail")) image.hidden = true;
}

// On a phone, the results come before the facets.
if (matchMedia("(max-width: 52rem)").matches) {
  document.querySelector(".side")?.removeAttribute("open");
}

// A slow form says that it is at work.
for (const form of document.forms) {
  const status = form.querySelector("[role=status]");
  if (!form.dataset.busy || !status) continue;
  form.addEventListener("submit", () => (status.textContent = form.dataset.busy ?? ""));
  addEventListener("pageshow", () => (status.textContent = ""));
}

// A file may be dropped anywhere on the page that asks for one.
const zone = document.querySelector(".drop");
const chooser = zone?.querySelector("input");
if (zone && chooser) {
  addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const first = event.dataTransfer?.files[0];
    if (!first) return;
    const one = new DataTransfer();
    one.items.add(first);
    chooser.files = one.files;
  });
}

// A control that names a key answers to it, unless the user is typing.
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (event.target instanceof HTMLElement && event.target.matches("input, textarea, select")) {
    if (event.key === "Escape" && event.target.ariaKeyShortcuts) event.target.blur();
    return;
  }
  const control = document.querySelector(`[aria-keyshortcuts~="${CSS.escape(event.key.toLowerCase())}"]`);
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  if (control instanceof HTMLInputElement) control.select();
  control.focus();
  control.click();
});

// Going back from an error keeps what was typed in the form.
const goBack = document.getElementById("go-back");
if (goBack && history.length > 1) {
  goBack.hidden = false;
  goBack.addEventListener("click", () => history.back());
}
