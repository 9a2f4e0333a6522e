// @ts-check
// Asks the server for pages and parts of pages, which it renders itself.

/**
 * @param {string} address
 * @param {RequestInit} [options]
 * @returns {Promise<Document>}
 */
export async function fetchPage(address, options) {
  const response = await fetch(address, { ...options, headers: { Accept: "text/html" } });
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} [submitter]
 * @returns {URLSearchParams} the form's fields, less its files
 */
export function fieldsOf(form, submitter) {
  const fields = new URLSearchParams();
  for (const [name, value] of new FormData(form, submitter)) {
    if (typeof value === "string") fields.append(name, value);
  }
  return fields;
}

/**
 * Makes a function that fills an element from the server, and drops any answer that a later call has outdated.
 * @returns {(target: Element, address: string, options?: RequestInit) => Promise<void>}
 */
export function latestFiller() {
  let asking = new AbortController();
  return async (target, address, options) => {
    asking.abort();
    asking = new AbortController();
    const { signal } = asking;
    try {
      const part = (await fetchPage(address, { ...options, signal })).querySelector("body > .part");
      target.replaceChildren(...(part?.childNodes ?? []));
    } catch {
      if (!signal.aborted) target.textContent = "Bifolium does not answer.";
    }
  };
}
