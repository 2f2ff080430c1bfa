// Names, for screen readers, the controls that Django's admin leaves without one.
"use strict";

function nameControls() {
  const search = document.getElementById("searchbar");
  if (search) search.ariaLabel = search.form.querySelector("[type=submit]").value;
  for (const control of document.querySelectorAll(".tabular td :is(input:not([type=hidden]), select)")) {
    const heading = control.closest("table").tHead.rows[0].cells[control.closest("td").cellIndex];
    control.ariaLabel = heading.textContent.trim();
  }
  for (const corner of document.querySelectorAll(".tabular th.original:empty")) corner.role = "cell";
  for (const select of document.querySelectorAll("select.admin-autocomplete")) {
    const [label] = select.labels;
    const shown = select.parentElement.querySelector(".select2-selection__rendered");
    if (!label || !shown) continue;
    label.id ||= `${select.id}_label`;
    shown.setAttribute("aria-labelledby", label.id);
    shown.parentElement.setAttribute("aria-labelledby", `${label.id} ${shown.id}`);
  }
}

// The admin builds its autocompletes in a timer that it sets once the page is parsed.
window.addEventListener("load", () => setTimeout(nameControls));
