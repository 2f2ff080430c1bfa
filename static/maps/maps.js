// Draws each map when it first comes into view. It runs after popweb/charts.js, whose style and settings it shares.
"use strict";

async function fetched(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  return response;
}

// Plotly takes an anticlockwise ring, which is GeoJSON's, for the whole globe outside it.
const clockwise = (id, polygons) => ({
  type: "Feature",
  id,
  geometry: { type: "MultiPolygon", coordinates: polygons.map((rings) => rings.map((ring) => [...ring].reverse())) },
});

let storedOutlines;

async function drawMap(holder) {
  const element = holder.querySelector("div.map");
  if (!element) return;
  const { data, outlines, joined, parents } = JSON.parse(holder.querySelector(".drawn script").textContent);
  const stored = outlines ? await (storedOutlines ??= fetched(outlines).then((response) => response.json())) : { features: [] };
  const features = [
    ...stored.features.map(({ id, geometry }) => clockwise(id, geometry.coordinates)),
    ...Object.entries(joined).map(([id, polygons]) => clockwise(id, polygons)),
  ];
  const traces = data.map((trace) => ({ ...trace, geojson: { type: "FeatureCollection", features } }));
  const borders = parents.flat(2).flatMap((ring) => [...ring, [null, null]]);
  traces.push({
    type: "scattergeo",
    mode: "lines",
    lon: borders.map((point) => point[0]),
    lat: borders.map((point) => point[1]),
    line: { color: "#1c2733", width: parents.length > 12 ? 0.9 : 1.6 },
    hoverinfo: "skip",
    showlegend: false,
  });
  await Plotly.newPlot(
    element,
    traces,
    { template, margin: { t: 0, b: 0 }, geo: { visible: false, fitbounds: "locations", projection: { type: "mercator" } } },
    {
      ...config,
      // Plotly fetches a map of the world even when it draws none. This one is empty.
      topojsonURL: new URL(".", new URL(holder.dataset.world, location)).href,
      scrollZoom: false,
      modeBarButtons: [["zoomInGeo", "zoomOutGeo", "resetGeo", "toImage"]],
    },
  );
  element.on("plotly_click", ({ points: [{ customdata }] }) => {
    if (!customdata) return;
    const address = new URL(customdata, location);
    const source = new URLSearchParams(location.search).get("source");
    if (source) address.searchParams.set("source", source);
    location.assign(address);
  });
}

// A result's map is asked for at the page's own address, with the choices added.
async function showMap(holder) {
  const choices = [...holder.querySelectorAll("select")];
  const drawn = holder.querySelector(".drawn");
  const turn = (holder.turn = Symbol());
  drawn.ariaBusy = "true";
  try {
    if (choices.length) {
      const address = new URL(location);
      for (const { name, value } of choices) address.searchParams.set(name, value);
      const markup = await (await fetched(address)).text();
      if (turn !== holder.turn) return;
      drawn.querySelectorAll(".js-plotly-plot").forEach((old) => Plotly.purge(old));
      drawn.innerHTML = markup;
    }
    await drawMap(holder);
  } catch (error) {
    if (turn === holder.turn) drawn.textContent = holder.dataset.failure;
    console.error(error);
  }
  if (turn === holder.turn) drawn.ariaBusy = "false";
}

for (const holder of document.querySelectorAll("[data-map]")) {
  holder.addEventListener("change", () => showMap(holder));
  // It has no width while its tab is hidden.
  new ResizeObserver((_entries, observer) => {
    if (!holder.offsetWidth) return;
    observer.disconnect();
    showMap(holder);
  }).observe(holder);
}
