// @ts-check
// Turns the query's textarea into an editor: colours, the error marked in place, and completion.

const input = /** @type {HTMLTextAreaElement} */ (document.getElementById("query"));
const copy = document.createElement("pre");
const menu = document.createElement("ul");

const keywords = `SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX BASE DISTINCT REDUCED FROM NAMED OPTIONAL UNION MINUS GRAPH
  SERVICE FILTER BIND VALUES GROUP HAVING ORDER BY ASC DESC LIMIT OFFSET AS IN NOT EXISTS COUNT SUM MIN MAX AVG SAMPLE
  GROUP_CONCAT SEPARATOR BOUND IF COALESCE STR LANG DATATYPE REGEX REPLACE CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER
  STRLEN SUBSTR LCASE UCASE CONCAT YEAR FLOOR ROUND`.split(/\s+/);
const terms = (input.dataset.terms ?? "").split(" ");
const tokens =
  /(?<comment>#.*)|(?<text>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|(?<name><[^\s<>]*>|[\w-]*:[\w-]*)|(?<variable>[?$]\w+)|(?<word>\w+)|\s+|[^]/gu;

/** Where the server found an error, as an offset in the text, or -1. */
let errorAt = offsetOf(Number(input.dataset.line), Number(input.dataset.column));
/** @type {string[]} */
let offers = [];
let chosen = 0;

/**
 * @param {number} line from 1
 * @param {number} column from 1, in characters
 * @returns {number}
 */
function offsetOf(line, column) {
  if (!line) return -1;
  const lines = input.value.split("\n");
  const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, Math.max(column - 1, 0)).join("")];
  // An error at the very end is shown on the last thing written.
  return Math.min(before.join("\n").length, input.value.trimEnd().length - 1);
}

/** Redraws the coloured copy. @returns {HTMLElement | undefined} the token that ends at the caret */
function paint() {
  let atCaret;
  copy.replaceChildren();
  for (const match of input.value.matchAll(tokens)) {
    const end = match.index + match[0].length;
    const piece = document.createElement(match.index <= errorAt && errorAt < end ? "mark" : "span");
    const kind = Object.entries(match.groups ?? {}).find(([, text]) => text)?.[0] ?? "";
    if (piece.tagName === "SPAN") piece.className = keywords.includes(match[0].toUpperCase()) ? "keyword" : kind;
    piece.textContent = match[0];
    copy.append(piece);
    if (end === input.selectionStart && kind !== "comment" && kind !== "text") atCaret = piece;
  }
  copy.append("\n");
  return atCaret;
}

/** @returns {string} the part of a word that stands before the caret */
function stem() {
  return /[?$]?[\w:-]*$/.exec(input.value.slice(Math.max(input.selectionStart - 100, 0), input.selectionStart))?.[0] ?? "";
}

/**
 * @param {string} typed
 * @returns {string[]} what it may be the start of; a term may also be begun at its local name
 */
function completions(typed) {
  const start = typed.toLowerCase();
  const known = [...new Set([...(input.value.match(/[?$]\w+/g) ?? []), ...keywords, ...terms])];
  if (typed.length < 2 || (known.some((word) => word.toLowerCase() === start && !/^[?$]|:$/.test(word)))) return [];
  const begun = known.filter((word) => word.toLowerCase().startsWith(start) && (typed.includes(":") || !/:./.test(word)));
  const local = typed.length > 2 ? terms.filter((term) => term.toLowerCase().includes(":" + start)) : [];
  return [...begun, ...local].filter((word) => word !== typed).slice(0, 10);
}

/**
 * @param {string[]} words
 * @param {number} index the one to highlight
 */
function offer(words, index) {
  [offers, chosen] = [words, index];
  menu.hidden = words.length === 0;
  menu.replaceChildren(
    ...words.map((word, i) => {
      const option = Object.assign(document.createElement("li"), { id: `offer-${i}`, role: "option", textContent: word });
      option.ariaSelected = String(i === index);
      option.addEventListener("mousedown", (event) => {
        event.preventDefault();
        complete(word);
      });
      return option;
    }),
  );
  if (menu.hidden) input.removeAttribute("aria-activedescendant");
  else input.setAttribute("aria-activedescendant", `offer-${index}`);
}

/** @param {string} word */
function complete(word) {
  input.selectionStart -= stem().length;
  // Only execCommand leaves the change in the browser's own undo history.
  document.execCommand("insertText", false, word);
  if (!word.endsWith(":")) offer([], 0);
}

input.addEventListener("input", () => {
  errorAt = -1;
  const token = paint();
  offer(token ? completions(stem()) : [], 0);
  if (!token) return;
  menu.style.left = `${Math.max(Math.min(token.offsetLeft, copy.offsetWidth - menu.offsetWidth), 0)}px`;
  menu.style.top = `${token.offsetTop + token.offsetHeight + 4}px`;
});

input.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: offers.length - 1 }[event.key];
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) input.form?.requestSubmit();
  else if (offers.length === 0) return;
  else if (step !== undefined) offer(offers, (chosen + step) % offers.length);
  else if (event.key === "Enter" || event.key === "Tab") complete(offers[chosen]);
  else if (event.key === "Escape") offer([], 0);
  else return event.key.startsWith("Arrow") ? offer([], 0) : undefined;
  event.preventDefault();
});
for (const leaving of ["blur", "click"]) input.addEventListener(leaving, () => offer([], 0));

copy.ariaHidden = "true";
Object.assign(menu, { id: "offers", role: "listbox", ariaLabel: "Completions", hidden: true });
input.setAttribute("aria-controls", menu.id);
input.ariaAutoComplete = "list";
input.before(copy);
input.after(menu);
paint();
if (errorAt >= 0) {
  input.focus();
  input.setSelectionRange(errorAt, errorAt);
}

// What is saved is the text as it stands, whether or not it has been run.
document.getElementById("save-query")?.addEventListener("submit", () => {
  const saved = document.querySelector("#save-query textarea");
  if (saved instanceof HTMLTextAreaElement) saved.value = input.value;
});
