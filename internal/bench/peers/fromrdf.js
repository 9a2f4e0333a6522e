// Turns a file of N-Triples into JSON-LD text, and prints the seconds that took, parsing aside.
const fs = require("fs");
const jsonld = require("jsonld");
const n3 = require("n3");

/**
 * @param {string} path
 * @returns {Promise<void>}
 */
async function main(path) {
  const quads = new n3.Parser({ format: "N-Triples" }).parse(fs.readFileSync(path, "utf8"));
  const start = performance.now();
  JSON.stringify(await jsonld.fromRDF(quads));
  console.log((performance.now() - start) / 1000);
}

main(process.argv[2]);
