// A result's table. Only the cells in view are drawn, so its size does not matter.
// popweb/pages/result_grid.py describes the data. Without this script the table has pages.
"use strict";

const plainText = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** The rows of a result as a tree that folds, sorts and filters. */
class Outline {
  constructor({ names, codes, levels, parents }) {
    Object.assign(this, { names, codes, levels, parents, roots: [], depth: [], children: names.map(() => []) });
    parents.forEach((parent, row) => {
      (this.children[parent] ?? this.roots).push(row);
      this.depth[row] = parent < 0 ? 0 : this.depth[parent] + 1;
    });
    this.open = new Uint8Array(names.length);
    this.filter("");
  }

  unfoldTo(level) {
    this.levels.forEach((own, row) => { this.open[row] = own < level; });
  }

  filter(text) {
    const words = plainText(text).split(/\s+/).filter(Boolean);
    this.found = words.length ? new Uint8Array(this.names.length) : null;
    this.leads = new Uint8Array(this.names.length);
    if (!this.found) return;
    this.texts ??= this.names.map((name, row) => this.codes[row] && plainText(`${name} ${this.codes[row]}`));
    this.texts.forEach((name, row) => {
      this.found[row] = words.every((word) => name.includes(word));
      if (this.found[row]) for (let above = this.parents[row]; above >= 0; above = this.parents[above]) this.leads[above] = 1;
    });
  }

  /** The rows to show. `order` sorts the areas within each parent; categories keep their order. */
  list(order) {
    const shown = [];
    const visit = (rows, all) => {
      const areas = rows.filter((row) => this.codes[row]);
      for (const row of [...rows.filter((row) => !this.codes[row]), ...(order ? areas.sort(order) : areas)]) {
        if (!all && !this.found[row] && !this.leads[row]) continue;
        shown.push(row);
        const whole = this.open[row] && (all || this.found[row]);
        if (whole || this.leads[row]) visit(this.children[row], whole);
      }
    };
    visit(this.roots, !this.found);
    return shown;
  }
}

/** The figures of each date, fetched a block of dates at a time. */
class Columns {
  constructor({ block, dates }) {
    Object.assign(this, { digest: block.digest, byDate: dates.map(() => null), waiting: null });
    this.keep(block);
  }

  keep({ start, people, further, flags, marks }) {
    people.forEach((ofDate, index) => {
      const others = Object.entries(further).map(([name, figures]) => [name, figures[index]]);
      this.byDate[start + index] = { people: ofDate, flags: flags[index], marks, ...Object.fromEntries(others) };
    });
  }

  async load(first, end) {
    for (let date = first; date < Math.min(end, this.byDate.length); date++) {
      while (!this.byDate[date]) await (this.waiting ??= this.fetch(date).finally(() => { this.waiting = null; }));
    }
  }

  async fetch(date) {
    const address = new URL(location);
    address.searchParams.set("block", date);
    const block = await (await fetch(address)).json();
    if (block.digest !== this.digest) throw new Error("The figures have changed.");
    this.keep(block);
  }
}

/** As tab-separated text, and as a table whose codes and names a spreadsheet keeps as text. */
function copyToClipboard(lines) {
  const guarded = (cell) => (typeof cell === "string" ? cell.replace(/\s/g, " ").replace(/^[=+\-@"]/, "'$&") : cell ?? "");
  const escaped = (text) => text.replace(/[&<]/g, (mark) => (mark === "&" ? "&amp;" : "&lt;"));
  const asText = (cell) => `<td sdnum="1033;0;@" style='mso-number-format:"\\@"'>${escaped(guarded(cell))}</td>`;
  const markup = (cell) => (typeof cell === "string" ? asText(cell) : `<td>${cell ?? ""}</td>`);
  const write = (event) => {
    event.clipboardData.setData("text/plain", lines.map((line) => line.map(guarded).join("\t")).join("\n"));
    event.clipboardData.setData("text/html", `<table>${lines.map((line) => `<tr>${line.map(markup).join("")}</tr>`).join("")}</table>`);
    event.preventDefault();
  };
  // navigator.clipboard is missing where an office serves popweb over plain HTTP.
  document.addEventListener("copy", write);
  const isDone = document.execCommand("copy");
  document.removeEventListener("copy", write);
  return isDone;
}

function setUpGrid(section) {
  const [MOST_OPEN, MOST_COPIED, HEADER_HEIGHT] = [400, 1_000_000, 42];
  const data = JSON.parse(document.getElementById("grid-data").textContent);
  const [outline, columns, words] = [new Outline(data), new Columns(data), section.dataset];
  const [tools, box, status, levels, search] = [".tools", ".grid", "[role=status]", "select", "[type=search]"].map((part) => section.querySelector(part));
  const number = (value) => (value === null ? "–" : String(value).replace(/\B(?=(\d{3})+$)/g, data.thousands));
  const fail = () => { status.textContent = words.failure; };
  let shown = data.names.map((_name, row) => row);
  let sorted = { by: null, sign: 1 };

  async function copy() {
    if (shown.length * data.dates.length > MOST_COPIED) return words.tooMany;
    await columns.load(0, data.dates.length);
    const hasCategories = data.codes.includes("");
    const labels = (row) => {
      const area = data.codes[row] ? row : data.parents[row];
      return [data.codes[area], data.names[area], ...(hasCategories ? [area === row ? "" : data.names[row]] : [])];
    };
    const flags = (row) => [...new Set(columns.byDate.flatMap((of) => of.marks[of.flags[row]][1].split("; ")))].filter(Boolean).join("; ");
    const lines = [
      [words.code, words.area, ...(hasCategories ? [words.category] : []), ...data.dates.map(([date]) => date), words.flags],
      ...shown.map((row) => [...labels(row), ...columns.byDate.map((of) => of.people[row]), flags(row)]),
    ];
    const turned = () => lines[0].map((_cell, column) => lines.map((line) => line[column]));
    return copyToClipboard([...(box ? lines : turned()), [], [words.about]]) ? words.copied : words.again;
  }

  tools.hidden = false;
  section.querySelector("[data-copy]").addEventListener("click", () => copy().then((said) => { status.textContent = said; }, fail));
  if (!box) return;

  function heading(by, label, className) {
    const button = element("button", { type: "button", id: `sort-${by}` }, label);
    button.addEventListener("click", () => {
      const first = by === "name" ? 1 : -1;
      sorted = sorted.by !== by ? { by, sign: first } : sorted.sign === first ? { by, sign: -first } : { by: null };
      (by === "name" ? Promise.resolve() : columns.load(by, by + 1)).then(update, fail);
    });
    const ariaSort = sorted.by === by ? (sorted.sign > 0 ? "ascending" : "descending") : null;
    return element("th", { scope: "col", className, ariaSort }, button);
  }

  function rowHeading(row) {
    const [name, code, page] = [data.names[row], data.codes[row], data.pages[row]];
    const cell = element("th", { scope: "row", title: `${name} ${code}` });
    const folds = outline.children[row].length > 0;
    cell.style.paddingLeft = `${0.8 * outline.depth[row] + (folds || !levels ? 0.2 : 1.7)}rem`;
    if (folds) {
      const isOpen = Boolean(outline.open[row] || outline.leads[row]);
      const fold = element("button", { type: "button", className: "fold", id: `fold-${row}`, ariaLabel: name, ariaExpanded: String(isOpen) });
      fold.addEventListener("click", () => { outline.open[row] = !isOpen; outline.leads[row] = 0; update(); });
      cell.append(fold);
    }
    const href = new URL(`${words.areas}${encodeURIComponent(code)}${page}`, location);
    if (words.source) href.searchParams.set("source", words.source);
    cell.append(page && words.areas ? element("a", { href, id: `area-${row}` }, name) : name, " ", element("span", { className: "code" }, code));
    return cell;
  }

  function figure(row, date) {
    const of = columns.byDate[date];
    const cell = element("td", { className: data.dates[date][2] ? "num projected" : "num" }, of ? number(of.people[row]) : "…");
    const [marks, labels] = of?.marks[of.flags[row]] ?? [];
    if (marks && of.people[row] !== null) {
      cell.classList.add("flagged");
      cell.title = labels;
      cell.prepend(element("a", { href: "#flags", ariaLabel: labels, tabIndex: -1 }, marks), " ");
    }
    const under = (text) => cell.append(element("div", { className: "range" }, text || "\u00a0"));
    if (data.block.further.low) under(of && of.low[row] !== null && `${number(of.low[row])} – ${number(of.high[row])}`);
    if (data.block.further.person_years) under(of && number(of.person_years[row]));
    return cell;
  }

  // The table stays put inside a larger, empty box, whose scrolling chooses the cells to draw.
  const table = element("table", { className: "figures" });
  const extent = element("div", {}, table);
  const under = Boolean(data.block.further.low) + Boolean(data.block.further.person_years);
  const digits = number(data.largest).length;
  const [rowHeight, dateWidth] = [28 + 15 * under, Math.max(76, data.block.further.low ? 14 * digits + 22 : 8 * digits + 26)];
  table.style.setProperty("--row", `${rowHeight}px`);

  function draw() {
    const [width, height] = [box.clientWidth, box.clientHeight];
    const across = Math.max(1, Math.min(data.dates.length, Math.floor((width - Math.min(200, width * 0.36)) / dateWidth)));
    const down = Math.max(1, Math.floor((height - HEADER_HEIGHT) / rowHeight));
    extent.style.width = `${width + (data.dates.length - across) * dateWidth}px`;
    extent.style.height = `${height + Math.max(0, shown.length - down) * rowHeight}px`;
    const [top, left] = [Math.round(box.scrollTop / rowHeight), Math.min(Math.round(box.scrollLeft / dateWidth), data.dates.length - across)];
    const dates = Array.from({ length: across }, (_none, index) => left + index);
    const focused = table.contains(document.activeElement) && document.activeElement.id;
    const headings = dates.map((date) => heading(date, data.dates[date][1].replace(/ (?=\d+$)/, "\n"), data.dates[date][2] ? "num projected" : "num"));
    for (const cell of headings) cell.style.width = `${dateWidth}px`;
    table.style.width = `${width}px`;
    table.ariaRowCount = shown.length + 1;
    table.replaceChildren(
      element("thead", {}, element("tr", { ariaRowIndex: 1 }, heading("name", words.area, ""), ...headings)),
      element("tbody", {}, ...shown.slice(top, top + down).map((row, index) => element(
        "tr", { className: data.totals[row] ? "total" : "", ariaRowIndex: top + index + 2 },
        rowHeading(row), ...dates.map((date) => figure(row, date)),
      ))),
    );
    if (focused) (document.getElementById(focused) ?? box).focus({ preventScroll: true });
    if (dates.some((date) => !columns.byDate[date])) columns.load(left, left + across).then(draw, fail);
  }

  function update() {
    const { compare } = new Intl.Collator(document.documentElement.lang, { numeric: true });
    const people = columns.byDate[sorted.by]?.people;
    const byName = (a, b) => sorted.sign * compare(data.names[a], data.names[b]);
    const byFigure = (a, b) => (people[a] === null) - (people[b] === null) || sorted.sign * (people[a] - people[b]);
    shown = outline.list(sorted.by === null ? null : sorted.by === "name" ? byName : byFigure);
    status.textContent = shown.length ? "" : words.none;
    draw();
  }

  if (levels) {
    const fits = [...levels.options].filter((option) => {
      outline.unfoldTo(Number(option.value));
      return option.index < 1 || (option.index < 2 && outline.roots.length === 1) || outline.list().length <= MOST_OPEN;
    });
    levels.value = fits.at(-1).value;
    outline.unfoldTo(Number(levels.value));
    levels.addEventListener("change", () => { outline.unfoldTo(Number(levels.value)); update(); });
  }
  search.addEventListener("input", () => { outline.filter(search.value); box.scrollTop = 0; update(); });
  box.hidden = false;
  section.classList.add("has-grid");
  box.append(extent);
  box.addEventListener("scroll", draw, { passive: true });
  update();
  new ResizeObserver(draw).observe(box);
}

document.querySelectorAll("[data-grid]").forEach(setUpGrid);
