// The sheet of a preview: selecting cells by mouse or keyboard, and the forms that say what they are.
"use strict";

// A correction counts only once the file is read again. Saving before that would lose it unnoticed.
function holdSaving(isHeld) {
  const confirm = document.querySelector("button[value=confirm]");
  if (confirm) {
    confirm.disabled = isHeld;
    document.getElementById("unread").hidden = !isHeld;
  }
}

let hasNewSettings = false;
document.getElementById("settings")?.addEventListener("input", () => holdSaving(hasNewSettings = true));

// The cell at each place of the table. A merged one stands at all of its places.
function placesOf(table) {
  const places = [...table.rows].map(() => []);
  [...table.rows].forEach((line, row) => {
    let column = 0;
    for (const cell of line.cells) {
      while (places[row][column]) column += 1;
      for (const below of places.slice(row, row + cell.rowSpan)) {
        for (let across = 0; across < cell.colSpan; across += 1) below[column + across] = cell;
      }
    }
  });
  return places;
}

function setUpSheet(table) {
  const places = placesOf(table);
  const choices = JSON.parse(document.getElementById("choices").textContent);
  const panel = document.getElementById("selection");
  const forms = Object.fromEntries([...panel.querySelectorAll("[data-scope]")].map(form => [form.dataset.scope, form]));
  const prefix = table.dataset.sheet && `${table.dataset.sheet}!`;
  const letter = column => places[0][column].textContent;
  const number = row => places[row][0].textContent;
  const isLink = row => places[row][0].tagName === "TD";
  // The selection is at one place, and may run from the column `anchor` to it.
  let row = 0, column = 0, anchor = 0;

  function offer(scope, name, listed = 0, role = "") {
    const form = forms[scope];
    form.hidden = !choices[listed].length;
    form.elements.cell.value = prefix + name;
    form.elements.role.replaceChildren(new Option("…", ""), ...choices[listed].map(choice => {
      const option = new Option(choice.label, choice.role, false, choice.role === role);
      option.dataset.asks = choice.asks;
      return option;
    }));
    form.elements.value.value = "";
    showQuestion(form, "");
  }

  function showQuestion(form, question) {
    const label = form.elements.value.closest("label");
    label.hidden = !question;
    label.firstElementChild.textContent = question;
  }

  function describe(name, meaning = "", remarks = "") {
    for (const [part, text] of Object.entries({ name, meaning, remarks })) {
      document.getElementById(`selected-${part}`).textContent = text;
    }
  }

  function offerColumns(cell) {
    const [first, last] = [Math.min(anchor, column), Math.max(anchor, column)];
    const line = cell?.dataset.name.match(/\d+/)[0];
    offer("column", letter(first) + line, cell?.dataset.columnChoices, first === last ? cell?.dataset.role : "");
    forms.column.elements.through.value = first === last ? "" : letter(last) + line;
    return first === last ? letter(first) : `${letter(first)}:${letter(last)}`;
  }

  function select(toRow, toColumn, isExtended = false) {
    if (!isExtended || !anchor || !toColumn) anchor = toColumn;
    [row, column] = [toRow, toColumn];
    const cell = places[row][column];
    const isColumns = column && (!row || anchor !== column);
    let selected = [cell];
    for (const form of Object.values(forms)) form.hidden = true;
    if (row && isLink(row)) {
      describe("", cell.textContent);
    } else if (isColumns) {
      const lines = places.filter((_line, index) => !isLink(index));
      const known = [cell, ...lines.map(line => line[column])].filter(other => Number(other.dataset.columnChoices));
      describe(offerColumns(known.find(other => other.colSpan === 1) ?? known[0]));
      selected = lines.flatMap(line => line.slice(Math.min(anchor, column), Math.max(anchor, column) + 1))
        .filter(other => other.colSpan === 1);
    } else if (column) {
      const { name, meaning, remarks, taken } = cell.dataset;
      const label = document.querySelector(`.legend [data-taken=${taken}]`)?.textContent;
      describe(name, meaning ?? (cell.textContent && `${label}: ${cell.textContent}`), remarks);
      offerColumns(cell);
      offer("row", name.replace(/\d+/, number(row)), places[row][0].dataset.choices);
      offer("cell", name, cell.dataset.choices);
      if (forms.figure) {
        forms.figure.hidden = taken === "figure" || !cell.matches(".num");
        forms.figure.elements.cell.value = prefix + name;
      }
    } else if (row) {
      describe(number(row));
      offer("row", `A${number(row)}`, cell.dataset.choices);
      selected = places[row];
    } else {
      describe("", table.ariaLabel);
      offer("sheet", "A1", cell.dataset.choices);
    }
    for (const other of table.querySelectorAll("[aria-selected]")) other.ariaSelected = null;
    for (const other of selected) other.ariaSelected = "true";
    table.querySelector("[tabindex='0']").removeAttribute("tabindex");
    cell.tabIndex = 0;
    cell.focus();
    cell.scrollIntoView({ block: "nearest", inline: "nearest" });
    holdSaving(hasNewSettings);
  }

  function selectCell(cell, isExtended) {
    if (cell) {
      const line = cell.parentElement.rowIndex;
      select(line, isLink(line) ? column : places[line].indexOf(cell), isExtended);
    }
  }

  function selectNamed(name) {
    const cells = [...table.querySelectorAll("[data-name]")];
    const cell = cells.find(other => prefix + other.dataset.name === name);
    selectCell(cell);
    return Boolean(cell);
  }

  // The next place that holds another cell.
  function step(down, across) {
    let [toRow, toColumn] = [row, column];
    while (places[toRow]?.[toColumn] === places[row][column]) [toRow, toColumn] = [toRow + down, toColumn + across];
    return places[toRow]?.[toColumn] ? [toRow, toColumn] : [row, column];
  }

  table.addEventListener("click", event => selectCell(event.target.closest("td, th"), event.shiftKey));
  table.addEventListener("keydown", event => {
    const moves = {
      ArrowUp: () => step(-1, 0),
      ArrowDown: () => step(1, 0),
      ArrowLeft: () => step(0, -1),
      ArrowRight: () => step(0, 1),
      Home: () => [row, 0],
      End: () => [row, places[0].length - 1],
      PageUp: () => [Math.max(row - 10, 0), column],
      PageDown: () => [Math.min(row + 10, places.length - 1), column],
    };
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in moves) {
      select(...moves[event.key](), event.shiftKey);
    } else if (event.key === "Enter" || event.key === " ") {
      select(row, column, true);
      places[row][column].querySelector("a")?.click();
      const controls = panel.querySelectorAll("[data-scope]:not([hidden]) :is(select, [value=figure])");
      controls[0]?.focus();
    } else {
      return;
    }
    event.preventDefault();
  });
  panel.addEventListener("keydown", event => event.key === "Escape" && places[row][column].focus());
  panel.addEventListener("input", ({ target }) => {
    if (target.name === "role") showQuestion(target.form, target.selectedOptions[0].dataset.asks ?? "");
    holdSaving(true);
  });
  for (const link of document.querySelectorAll("a[data-cell]")) {
    link.addEventListener("click", event => selectNamed(link.dataset.cell) && event.preventDefault());
  }
  const tab = document.querySelector(".sheets [aria-current]");
  if (tab) {
    tab.parentElement.scrollLeft = tab.offsetLeft - tab.parentElement.clientWidth / 2;
    offer("sheet", "A1", places[0][0].dataset.choices);
  }
  // After the browser has gone to the address's fragment, which takes the focus.
  addEventListener("load", () => selectNamed(table.dataset.selected));
}

document.querySelectorAll(".sheet table").forEach(setUpSheet);
