// Draws each element that names a figure, in the site's style and the page's language.
"use strict";

const readJson = (id) => JSON.parse(document.getElementById(id).textContent);
const axis = { gridcolor: "#eceff2", linecolor: "#aab5bf", zerolinecolor: "#aab5bf", automargin: true };
const template = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1c2733" },
    margin: { l: 10, r: 15, t: 25, b: 10 },
    legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", tracegroupgap: 0, traceorder: "normal" },
    hoverlabel: { namelength: -1, bgcolor: "#fff" },
    xaxis: { ...axis, showline: true, showgrid: false, ticks: "outside", tickcolor: "#aab5bf" },
    yaxis: { ...axis, ticklabelstandoff: 6 },
  },
};
const config = {
  locale: "page",
  locales: { page: readJson("chart-locale") },
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtons: [["resetScale2d", "toImage"]],
  toImageButtonOptions: { filename: "popweb", scale: 2 },
};

for (const element of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = readJson(element.dataset.figure);
  if (layout.height) element.style.height = `${layout.height}px`;
  // A chart in a closed tab has no width, and is drawn when the tab opens.
  new ResizeObserver(() => {
    if (element.data && element.offsetWidth) Plotly.Plots.resize(element);
    else if (element.offsetWidth) Plotly.newPlot(element, data, { ...layout, template }, { ...config, responsive: false });
  }).observe(element);
}

for (const box of document.querySelectorAll("[data-log]")) {
  box.checked = false;
  box.addEventListener("change", () => {
    Plotly.relayout(box.dataset.log, { "yaxis.type": box.checked ? "log" : "linear", "yaxis.autorange": true });
  });
}

// There is no time to draw a chart again for the width of the paper, so it is scaled.
window.addEventListener("beforeprint", () => {
  for (const svg of document.querySelectorAll(".main-svg")) svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
});
window.addEventListener("afterprint", () => document.querySelectorAll(".main-svg").forEach((svg) => svg.removeAttribute("viewBox")));
