// The boundary workbench. It runs after popweb/forms.js and popweb/charts.js, whose helpers it shares.
"use strict";

const byId = (id) => document.getElementById(id);
const root = byId("workbench");
const TYPED = ["other", "date", "note", "is_recode", "is_confirmed"].filter(byId);
const LIKELY = 50;
const STORED_AS = `workbench ${root.dataset.user} ${location.pathname} ${root.dataset.source}`;

let state = readJson("workbench-state");
// Those that were unexplained when the page was opened.
const listed = state.areas;
let current = null;
let nearby = null;
// What was typed or chosen for each area, and which were skipped. Both outlive a reload.
const { drafts = {}, skipped = {} } = recall();
// The steps since the page was opened, the last at the end: `{ key, isSkip }`.
const steps = [];
// The answer whose doubts are on the screen, so that accepting it again overrules them.
let doubted = "";
let previewTimer;

function recall() {
  try {
    return JSON.parse(localStorage.getItem(STORED_AS)) ?? {};
  } catch {
    return {};
  }
}

function remember() {
  try {
    localStorage.setItem(STORED_AS, JSON.stringify({ drafts, skipped }));
  } catch {
    // The browser keeps nothing, and so they last as long as the page.
  }
}

// The likeliest candidate, and any other that is more likely right than wrong.
function suggested(area, least = 0) {
  const taken = area.candidates.filter(({ percent }, rank) => percent >= Math.max(least, rank ? LIKELY : 0));
  const [first] = taken;
  return { taken: taken.map(({ code }) => code), added: [], date: first?.date ?? "", is_recode: first?.isRecode ?? false };
}

const draftOf = (area) => drafts[area.key] ?? suggested(area);
const optionsOf = (area) => [...area.candidates, ...draftOf(area).added.filter(({ code }) => !area.candidates.some((one) => one.code === code))];

function answerOf(area, draft = draftOf(area)) {
  const reasonOf = (code) => area.candidates.find((one) => one.code === code)?.stored ?? "";
  const others = Object.fromEntries(draft.taken.map((code) => [code, reasonOf(code)]));
  const { date, note, is_recode, is_confirmed } = draft;
  return { key: area.key, others, date, note, is_recode, is_confirmed };
}

function edit(changes) {
  drafts[current.key] = { ...draftOf(current), ...changes };
  remember();
  byId(`area-${state.areas.indexOf(current)}`).replaceWith(listItem(current, state.areas.indexOf(current)));
  showCounts();
}

function choose(code, name, isAdded) {
  if (code === current.code) return;
  const { taken, added } = draftOf(current);
  const known = optionsOf(current).find((one) => one.code === code);
  const toggled = taken.includes(code) ? taken.filter((other) => other !== code) : [...taken, code];
  edit({ taken: isAdded ? toggled : [code], added: known ? added : [...added, { code, name }], is_recode: !isAdded && Boolean(known?.isRecode) });
  showChoice();
}

// Those that "Accept all" would take. An area that was skipped or edited is left to its own answer.
function sure() {
  const least = byId("threshold").valueAsNumber;
  return state.areas.filter(({ key, candidates }) => !skipped[key] && !drafts[key] && candidates[0]?.percent >= least);
}

function listItem(area, index) {
  const [first] = area.candidates;
  const { skipped: skippedText, edited } = byId("areas").dataset;
  const mark = skipped[area.key] ? skippedText : drafts[area.key] ? edited : first ? `${first.percent}%` : "–";
  const item = element(
    "li",
    { id: `area-${index}`, role: "option", ariaSelected: String(area === current) },
    element("bdi", {}, area.name),
    element("span", { className: "num" }, `${area.appears ? "+" : "−"}${area.people}`),
    element("bdi", { className: "muted" }, area.within),
    element("span", { className: "num muted" }, mark),
  );
  item.addEventListener("click", () => select(area));
  return item;
}

function showCounts() {
  const counted = (count) => count.toLocaleString(document.documentElement.lang);
  byId("left").textContent = counted(state.areas.length);
  byId("unconfirmed").hidden = !state.inferred;
  byId("unconfirmed").querySelector("strong").textContent = counted(state.inferred);
  if (!byId("undo")) return;
  byId("undo").disabled = !state.canUndo && !steps.some(({ isSkip }) => isSkip);
  byId("accept-all").hidden = !state.areas.length;
  byId("accept-all").querySelector("span").textContent = counted(sure().length);
  byId("accept-all").querySelector("button").disabled = !sure().length;
}

function showList(wanted) {
  const isDone = !state.areas.length;
  byId("done").hidden = !isDone;
  byId("bench").hidden = byId("keys").hidden = isDone;
  current = null;
  byId("areas").replaceChildren(...state.areas.map(listItem));
  showCounts();
  if (!isDone) select(wanted ?? state.areas.find(({ key }) => !skipped[key]) ?? state.areas[0]);
}

function select(area) {
  const list = byId("areas");
  list.querySelector("[aria-selected=true]")?.setAttribute("aria-selected", "false");
  current = area;
  const item = byId(`area-${state.areas.indexOf(area)}`);
  item.ariaSelected = "true";
  list.setAttribute("aria-activedescendant", item.id);
  list.scrollTop = Math.min(item.offsetTop, Math.max(list.scrollTop, item.offsetTop + item.offsetHeight - list.clientHeight));
  byId("area-name").replaceChildren(element("bdi", {}, area.name), " ", element("span", { className: "code" }, area.code));
  byId("area-summary").textContent = `${area.within}. ${area.summary}`;
  byId("question").textContent = byId("question").dataset[area.appears ? "appears" : "vanishes"];
  for (const field of TYPED.map(byId)) field[field.type === "checkbox" ? "checked" : "value"] = draftOf(area)[field.id] ?? "";
  showChoice();
}

function candidateLine({ code, name, percent, reason }, index) {
  const box = element("input", { type: "checkbox", id: `candidate-${index}`, checked: draftOf(current).taken.includes(code) });
  box.addEventListener("change", () => choose(code, name, true));
  const line = element(
    "label",
    { className: "candidate" },
    box,
    element("span", {}, `${index + 1}. `, element("strong", {}, element("bdi", {}, name)), " ", element("span", { className: "code" }, code === name ? "" : code)),
    element("span", { className: "num" }, percent === undefined ? "" : `${percent || "<1"}%`),
    element("span", { className: "help" }, reason ?? root.dataset.byHand),
  );
  // Its box adds a candidate to the others, and the rest of its line takes it alone.
  line.addEventListener("click", (event) => {
    if (event.target === box) return;
    event.preventDefault();
    choose(code, name, event.shiftKey);
  });
  return line;
}

function showChoice() {
  const { taken, is_recode } = draftOf(current);
  const focused = document.activeElement.id;
  byId("candidates").replaceChildren(...optionsOf(current).map(candidateLine));
  if (focused.startsWith("candidate-")) byId(focused)?.focus();
  const isOpposite = ({ code, first, appears }) => code === taken[0] && first === current.first && appears !== current.appears;
  byId("recode-field").hidden = taken.length !== 1 || !state.areas.some(isOpposite);
  byId("is_recode").checked = is_recode;
  showMap();
  askForPreview();
}

function showMap() {
  if (!nearby || !current) return;
  byId("off-map").hidden = nearby.shapes.has(current.code);
  nearby.show(current.code, optionsOf(current).map(({ code }) => code), draftOf(current).taken);
}

async function loadMap() {
  if (!byId("map")) return;
  const geojson = await (await fetch(root.dataset.outlines)).json();
  nearby = new NearbyMap(byId("map"), geojson, state.outlined, (code, isAdded) => choose(code, state.outlined[code], isAdded));
  showMap();
}

// What the doubts are about: a note or a confirmation changes none of them.
const substance = ({ key, others, date, is_recode }) => JSON.stringify([{ key, others: Object.fromEntries(Object.keys(others).map((code) => [code, ""])), date, is_recode }]);

function showDoubts({ doubts = [], error }, about) {
  const notice = (text, kind) => element("p", { className: `notice ${kind}` }, text);
  byId("doubts").replaceChildren(...(error ? [notice(error, "error")] : doubts.map((text) => notice(text, "warning"))));
  doubted = doubts.length ? about : "";
  if (byId("accept")) byId("accept").textContent = byId("accept").dataset[doubted ? "despite" : "plain"];
}

function askForPreview(delay = 150) {
  showDoubts({});
  byId("chart").classList.add("stale");
  clearTimeout(previewTimer);
  if (!draftOf(current).taken.length) return;
  previewTimer = setTimeout(async () => {
    const answers = substance(answerOf(current));
    const reply = await call("preview", { answers });
    if (root.ariaBusy === "true" || !current || answers !== substance(answerOf(current))) return;
    showDoubts(reply, answers);
    if (!reply.figure) return;
    await Plotly.react("chart", reply.figure.data, { ...reply.figure.layout, template }, config);
    byId("chart").classList.remove("stale");
  }, delay);
}

async function call(name, parameters, body) {
  const address = `${root.dataset[name]}?${new URLSearchParams({ source: root.dataset.source, ...parameters })}`;
  const headers = { "X-CSRFToken": root.dataset.token, "Content-Type": "application/json" };
  try {
    return await (await fetch(address, body && { method: "POST", headers, body: JSON.stringify(body) })).json();
  } catch {
    return { error: root.dataset.failure };
  }
}

// One write at a time: a key that is pressed twice must not accept the next area unseen.
async function write(name, parameters, body) {
  if (root.ariaBusy === "true") return null;
  root.ariaBusy = "true";
  clearTimeout(previewTimer);
  const reply = await call(name, parameters, body);
  root.ariaBusy = "false";
  return reply;
}

function tell({ message = "", error }) {
  Object.assign(byId("status"), { textContent: error ?? message, className: `notice ${error ? "error" : "success"}` });
}

const toList = () => byId(state.areas.length ? "areas" : "done").focus({ preventScroll: true });
const onwards = () => [...state.areas.slice(state.areas.indexOf(current)), ...state.areas];

function takeIn(reply) {
  const left = new Set(reply.left);
  state = { ...state, ...reply, areas: listed.filter(({ key }) => left.has(key)) };
  if (state.areas.length < left.size) location.reload();
  return left;
}

function settle(reply, key) {
  const later = onwards();
  const left = takeIn(reply);
  const next = later.find((area) => left.has(area.key) && !skipped[area.key]);
  steps.push({ key });
  tell(reply);
  showList(next);
  toList();
}

async function accept() {
  // A name that is typed but not yet picked is what is meant, and not the suggestion above it.
  const typed = byId("other").value.trim();
  if (typed) return takeTyped(typed);
  const answer = answerOf(current);
  const reply = await write("accept", doubted === substance(answer) ? { despite: "" } : {}, [answer]);
  if (reply?.left) settle(reply, answer.key);
  else if (reply && current.key === answer.key) showDoubts(reply, substance(answer));
  else if (reply) tell({ error: reply.error ?? reply.doubts.join(" ") });
}

function takeTyped(code, name = code) {
  byId("other").value = "";
  byId("other").parentElement.querySelector(".help")?.remove();
  edit({ other: "" });
  choose(code, name, false);
}

async function acceptAll() {
  const { key } = current;
  const least = byId("threshold").valueAsNumber;
  const reply = await write("accept", { despite: "" }, sure().map((area) => answerOf(area, suggested(area, least))));
  if (reply?.left) settle(reply, key);
  else if (reply) tell(reply);
}

function skip() {
  if (!skipped[current.key]) steps.push({ key: current.key, isSkip: true });
  skipped[current.key] = true;
  remember();
  showList(onwards().find(({ key }) => !skipped[key]) ?? onwards()[1]);
}

async function undo() {
  if (byId("undo")?.disabled !== false) return;
  const { key, isSkip } = steps.at(-1) ?? {};
  if (isSkip) {
    delete skipped[key];
    remember();
  } else {
    const reply = await write("undo", {}, {});
    if (reply) tell(reply);
    if (!reply?.left) return;
    takeIn(reply);
  }
  steps.pop();
  showList(state.areas.find((area) => area.key === key));
  toList();
}

function onKey(event) {
  const { target, key, code, shiftKey } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
  if (key === "Escape") return toList();
  if (target.matches("input:not([type=checkbox])") || (event.repeat && !key.startsWith("Arrow"))) return;
  const step = (by) => select(state.areas[Math.max(0, Math.min(state.areas.length - 1, state.areas.indexOf(current) + by))]);
  const option = current && optionsOf(current)[Number(/^(?:Digit|Numpad)([1-9])$/.exec(code)?.[1]) - 1];
  const inList = { ArrowDown: () => step(1), ArrowUp: () => step(-1), Home: () => step(-Infinity), End: () => step(Infinity), Enter: () => byId("accept") && accept() };
  const anywhere = current ? { s: skip, u: undo, d: () => byId("date").focus(), "/": () => byId("other").focus() } : { u: undo };
  const action = (target.id === "areas" && inList[key]) || anywhere[key.toLowerCase()] || (option && (() => choose(option.code, option.name, shiftKey)));
  if (!action) return;
  event.preventDefault();
  action();
}

for (const field of TYPED.map(byId)) {
  field.addEventListener("input", () => {
    edit({ [field.id]: field.type === "checkbox" ? field.checked : field.value });
    if (["date", "is_recode"].includes(field.id)) askForPreview(600);
  });
}
for (const [id, action] of [["answer", () => byId("accept") && accept()], ["accept-all", acceptAll]]) {
  byId(id)?.addEventListener("submit", (event) => { event.preventDefault(); action(); });
}
for (const button of root.querySelectorAll("[data-zoom]")) button.addEventListener("click", () => nearby?.zoom(Number(button.dataset.zoom)));
byId("other").addEventListener("picked", ({ detail }) => takeTyped(detail.code, detail.label.replace(` (${detail.code})`, "")));
byId("threshold")?.addEventListener("input", showCounts);
byId("skip").addEventListener("click", skip);
byId("undo")?.addEventListener("click", undo);
root.addEventListener("keydown", onKey);
// A click on the map or on a candidate leaves nothing in focus, and the keys must still work.
root.addEventListener("click", () => document.activeElement === document.body && getSelection().isCollapsed && toList());

root.hidden = false;
showList(state.areas.find(({ code }) => code === new URLSearchParams(location.search).get("area")));
toList();
loadMap().catch(() => tell({ error: root.dataset.failure }));
