// @ts-check
// Makes the grid one stop for the Tab key, with the arrow keys between its cells, and edits a cell in place.

import { editCell } from "./cell.js";

/** @returns {HTMLTableElement | null} */
const table = () => document.querySelector("table.grid");

/**
 * @param {number} row from 0, among the records
 * @param {number} column
 * @returns {HTMLAnchorElement | null | undefined}
 */
const linkAt = (row, column) => table()?.tBodies[0].rows[row]?.cells[column]?.querySelector("a");

/**
 * @param {EventTarget | null} target
 * @returns {[number, number] | null} its row and column, if it is in a record's cell
 */
function placeOf(target) {
  const cell = target instanceof Element ? target.closest("table.grid tbody :is(td, th)") : null;
  if (!(cell instanceof HTMLTableCellElement) || !(cell.parentElement instanceof HTMLTableRowElement)) return null;
  return [cell.parentElement.sectionRowIndex, cell.cellIndex];
}

/** @param {HTMLAnchorElement | null | undefined} current the cell that Tab is to stop at */
function stopAt(current) {
  for (const link of table()?.tBodies[0].querySelectorAll("a") ?? []) link.tabIndex = link === current ? 0 : -1;
}

/**
 * Shows the grid as an edit has left it, in the same place.
 * @param {Document} page
 * @param {[number, number]} place
 */
function show(page, [row, column]) {
  const { scrollLeft = 0, scrollTop = 0 } = document.getElementById("grid") ?? {};
  for (const id of ["workspace", "done"]) {
    document.getElementById(id)?.replaceChildren(...(page.getElementById(id)?.childNodes ?? []));
  }
  document.getElementById("grid")?.scrollTo(scrollLeft, scrollTop);
  const link = linkAt(row, column) ?? linkAt(0, 0);
  stopAt(link);
  link?.focus({ preventScroll: true });
}

addEventListener("keydown", (event) => {
  const place = placeOf(event.target);
  if (!place || event.altKey || event.ctrlKey || event.metaKey) return;
  const [row, column] = place;
  const last = (table()?.rows[0].cells.length ?? 1) - 1;
  /** @type {Record<string, [number, number]>} */
  const moves = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    Home: [row, 0],
    End: [row, last],
  };
  const next = moves[event.key] && linkAt(...moves[event.key]);
  if (!next) return;
  event.preventDefault();
  stopAt(next);
  next.focus();
});

addEventListener("click", async (event) => {
  const place = placeOf(event.target);
  const link = place && place[1] > 0 && linkAt(...place);
  if (!place || !link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  stopAt(link);
  link.focus({ preventScroll: true });
  try {
    const page = await editCell(link.href);
    if (page) show(page, place);
  } catch {
    location.assign(link.href);
  }
});

// The old value that the filter suggested belongs to its own field.
addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLSelectElement) || target.name !== "field") return;
  const old = target.form?.elements.namedItem("old");
  if (old instanceof HTMLInputElement && old.value === old.defaultValue) old.value = "";
});

stopAt(linkAt(0, 0));
// The column whose values are listed is brought into view.
const faceted = document.querySelector("table.grid th.faceted");
const frame = document.getElementById("grid");
if (faceted instanceof HTMLElement && frame && faceted.offsetLeft + faceted.offsetWidth > frame.clientWidth) {
  frame.scrollLeft = faceted.offsetLeft - (frame.clientWidth - faceted.offsetWidth) / 2;
}
