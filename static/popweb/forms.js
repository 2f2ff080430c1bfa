// Comforts for forms, all of which work without them: explanations of options, a short list of methods, and a search for areas.
"use strict";

for (const select of document.querySelectorAll("select[data-explained]")) {
  const help = document.getElementById(`${select.id}_helptext`);
  const link = select.parentElement.querySelector(".help-link");
  const pointAtChoice = () => { if (link) link.hash = `${select.name}-${select.value}`; };
  pointAtChoice();
  select.addEventListener("change", () => {
    pointAtChoice();
    if (help) help.textContent = select.selectedOptions[0].dataset.explanation ?? "";
  });
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The recommended projection method and those that did best, with a tick for the rest. */
function shortenMethods(select) {
  const words = select.dataset;
  const [every, options] = [[...select.children], new Map([...select.options].map((option) => [option.value, option]))];
  const tick = element("input", { type: "checkbox" });
  let best = [];

  function list() {
    const chosen = select.value;
    const option = ({ id, label }) => Object.assign(options.get(id).cloneNode(true), label && { textContent: label });
    const group = (label, methods) => (methods.length ? [element("optgroup", { label }, ...methods.map(option))] : []);
    const [first, others] = [best.find(({ id }) => id === words.default), best.filter(({ id }) => id !== words.default)];
    const isListed = chosen === words.default || others.some(({ id }) => id === chosen);
    select.replaceChildren(...(tick.checked ? every : [
      ...group(words.recommended, [first ?? { id: words.default }]),
      ...group(words.didBest, others),
      ...(isListed ? [] : [option({ id: chosen })]),
    ]));
    select.value = chosen;
  }

  tick.addEventListener("change", list);
  select.after(element("label", { className: "check every-method" }, tick, ` ${words.everyMethod}`));
  list();
  // The ranking is a backtest, so it is asked for only once the list is seen.
  new IntersectionObserver(async ([{ isIntersecting }], observer) => {
    if (!isIntersecting) return;
    observer.disconnect();
    const source = select.form.elements.source?.value ?? "";
    const response = await fetch(`${words.best}?${new URLSearchParams({ source })}`).catch(() => null);
    if (response?.ok && !response.redirected) best = (await response.json()).methods;
    list();
  }).observe(select);
}

function setUpPicker(picker, index) {
  const input = picker.querySelector("input");
  const list = element("ul", { id: `suggestions-${index}`, role: "listbox", hidden: true });
  // With a grouping, a request's areas are its groups.
  const grouping = "several" in picker.dataset ? input.form.querySelector("select[name=grouping]") : null;
  grouping?.addEventListener("change", () => picker.querySelector(".chips").replaceChildren());
  let areas = [];
  let active = -1;
  input.after(list);
  Object.assign(input, { role: "combobox", autocomplete: "off", ariaExpanded: "false", ariaAutoComplete: "list" });
  input.setAttribute("aria-controls", list.id);
  list.ariaLabel = input.ariaLabel ?? input.labels[0].textContent;

  function highlight(position) {
    active = position;
    [...list.children].forEach((item, i) => { item.ariaSelected = String(i === active); });
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  function show(found) {
    areas = found;
    list.replaceChildren(...areas.map((area, i) => {
      const within = element("span", { className: "muted" }, ` ${area.within}`);
      const item = element("li", { id: `${list.id}-${i}`, role: "option" }, area.label, within);
      if (area.remark) item.append(element("div", { className: "muted remark" }, area.remark));
      item.addEventListener("mousedown", (event) => { event.preventDefault(); choose(area); });
      return item;
    }));
    list.hidden = !areas.length;
    input.ariaExpanded = String(!list.hidden);
    highlight(-1);
  }

  function choose(area) {
    if ("several" in picker.dataset) {
      const box = element("input", { type: "checkbox", name: input.name, value: area.code, checked: true });
      picker.querySelector(".chips").append(element("label", { className: "chip" }, box, ` ${area.label}`));
      input.value = "";
      box.dispatchEvent(new Event("change", { bubbles: true }));
    } else {
      input.value = area.code;
      picker.querySelector(".help")?.remove();
      picker.append(element("div", { className: "help" }, area.label));
      input.dispatchEvent(new CustomEvent("picked", { detail: area }));
    }
    show([]);
  }

  input.addEventListener("input", async () => {
    const query = input.value;
    picker.querySelector(".help")?.remove();
    if (!query.trim()) return show([]);
    const parameters = new URLSearchParams({ q: query, grouping: grouping?.value ?? "" });
    const response = await fetch(`${picker.dataset.search}?${parameters}`);
    const found = response.ok && !response.redirected ? (await response.json()).areas : [];
    if (input.value === query && document.activeElement === input) show(found);
  });
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") highlight((active + 1) % areas.length);
    else if (event.key === "ArrowUp") highlight((Math.max(active, 0) + areas.length - 1) % areas.length);
    else if (event.key === "Enter" && active >= 0) choose(areas[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
}

/** A line that says that a request is under way. No event tells of a download's end, so its line fades. */
function showWork(line) {
  let timer;
  const show = (text, isEndless = false) => {
    line.replaceChildren(...(text ? [element("p", {}, text, isEndless ? element("progress", { ariaHidden: "true" }) : "")] : []));
  };
  const clear = () => { clearTimeout(timer); show(""); };
  document.addEventListener("submit", ({ target, submitter, defaultPrevented }) => {
    if (defaultPrevented || !target.matches(".request")) return;
    clear();
    const isFile = new URLSearchParams(submitter?.value ?? "").has("format");
    if (isFile) show(line.dataset.file);
    timer = isFile ? setTimeout(clear, 8000) : setTimeout(show, 600, line.dataset.page, true);
  });
  window.addEventListener("pagehide", clear);
  document.addEventListener("input", clear);
}

document.querySelectorAll("#working").forEach(showWork);
document.querySelectorAll(".picker").forEach(setUpPicker);
document.querySelectorAll("select[data-best]").forEach(shortenMethods);
