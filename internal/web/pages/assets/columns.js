// @ts-check
// Maps the sample record again whenever a choice on the form changes.

import { fieldsOf, latestFiller } from "./fetch.js";

const form = document.querySelector("form[data-sample]");
const sample = document.getElementById("sample");
const next = document.getElementById("next-sample");

if (form instanceof HTMLFormElement && sample && next) {
  const fill = latestFiller();
  let number = 0;
  const show = () => {
    const body = fieldsOf(form);
    body.set("sample", String(number));
    return fill(sample, form.dataset.sample ?? "", { method: "POST", body });
  };
  form.addEventListener("change", show);
  next.hidden = false;
  next.addEventListener("click", () => {
    number++;
    return show();
  });
}
