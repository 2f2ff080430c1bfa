// Adds to an area's page what takes the whole territory to work out: its rank there, and its projection.
"use strict";

async function addOutlook(facts) {
  const address = new URL(location);
  address.searchParams.set("outlook", "on");
  const answer = await fetch(address);
  if (!answer.ok) return;
  const { markup, trace } = await answer.json();
  facts.innerHTML = markup;
  const chart = document.getElementById("population-chart");
  if (!trace || !chart) return;
  while (!chart.data) await new Promise(requestAnimationFrame);
  Plotly.addTraces(chart, trace);
}

document.querySelectorAll("[data-outlook]").forEach(addOutlook);
