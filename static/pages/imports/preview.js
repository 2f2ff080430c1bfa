// A correction counts only once the file is read again. Saving before that would lose it unnoticed.
"use strict";

document.getElementById("reading")?.addEventListener("input", () => {
  const confirm = document.querySelector("button[value=confirm]");
  if (confirm) {
    confirm.disabled = true;
    document.getElementById("unread").hidden = false;
  }
});
