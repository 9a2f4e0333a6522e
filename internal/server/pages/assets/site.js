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
