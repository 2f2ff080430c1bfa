// A result's page: its tabs, its menu of formats, and a notice while the form differs from what is shown.
"use strict";

function setUpTabs(box) {
  const panels = [...box.children];
  if (panels.length < 2) return;
  const tabs = panels.map((panel, index) => {
    const tab = element("button", { type: "button", role: "tab", id: `${panel.id}-tab` }, panel.dataset.tab);
    tab.setAttribute("aria-controls", panel.id);
    tab.addEventListener("click", () => open(index));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: panels.length - 1 }[key];
      if (step) open((index + step) % panels.length).focus();
    });
    panel.role = "tabpanel";
    panel.setAttribute("aria-labelledby", tab.id);
    return tab;
  });

  function open(chosen) {
    tabs.forEach((tab, index) => {
      Object.assign(tab, { ariaSelected: String(index === chosen), tabIndex: index === chosen ? 0 : -1 });
      panels[index].hidden = index !== chosen;
    });
    return tabs[chosen];
  }

  box.prepend(element("div", { role: "tablist" }, ...tabs));
  const named = document.getElementById(location.hash.slice(1));
  open(Math.max(0, panels.findIndex((panel) => panel.contains(named))));
}

function watchRequest(form, notice) {
  const state = () => String(new URLSearchParams(new FormData(form)));
  const shown = state();
  const check = () => {
    const isStale = state() !== shown;
    notice.hidden = !isStale;
    document.body.classList.toggle("stale", isStale);
  };
  for (const kind of ["input", "change"]) form.addEventListener(kind, check);
}

document.querySelectorAll("[data-tabs]").forEach(setUpTabs);
if (document.getElementById("stale")) watchRequest(document.getElementById("request"), document.getElementById("stale"));
for (const menu of document.querySelectorAll("details.menu")) {
  document.addEventListener("click", ({ target }) => { if (!menu.firstElementChild.contains(target)) menu.open = false; });
  menu.addEventListener("keydown", ({ key }) => { if (key === "Escape") menu.open = false; });
}
document.addEventListener("click", ({ target }) => {
  if (target.closest("a[href='#flags']")) document.getElementById("flags").open = true;
});
