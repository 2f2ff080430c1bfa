// The workbench's map: the outlines around one area, as SVG. It runs before workbench.js.
"use strict";

class NearbyMap {
  // `names` has the name of each code to draw. `onPick` is given a code, and whether it is added to the others.
  constructor(svg, geojson, names, onPick) {
    this.svg = svg;
    this.shapes = new Map();
    const features = geojson.features.filter(({ id }) => Object.hasOwn(names, id));
    // Longitudes are taken about the territory's own, so that one across the 180th meridian stays whole.
    const meridian = features[0]?.geometry.coordinates[0][0][0][0];
    const flat = ([east, north]) => [
      1000 * (((east - meridian + 540) % 360) - 180),
      (-180000 / Math.PI) * Math.asinh(Math.tan((Math.max(-85, Math.min(85, north)) * Math.PI) / 180)),
    ];
    for (const { id, geometry } of features) {
      const rings = geometry.coordinates.flat().map((ring) => ring.map(flat));
      const largest = rings.reduce((one, other) => (other.length > one.length ? other : one));
      this.shapes.set(id, { name: names[id], rings, box: NearbyMap.boxOf(rings.flat()), main: NearbyMap.boxOf(largest) });
    }
    svg.addEventListener("click", ({ target, shiftKey, ctrlKey, metaKey }) => {
      if (target.dataset.code) onPick(target.dataset.code, shiftKey || ctrlKey || metaKey);
    });
    new ResizeObserver(() => this.draw()).observe(svg);
  }

  static boxOf(points) {
    return points.reduce(
      ([left, top, right, bottom], [x, y]) => [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)],
      [Infinity, Infinity, -Infinity, -Infinity],
    );
  }

  // `offered` and `taken` are lists of codes. The view is kept until another area is asked about.
  show(asked, offered, taken) {
    if (asked !== this.asked) this.scale = 1;
    Object.assign(this, { asked, offered, taken });
    this.draw();
  }

  zoom(factor) {
    this.scale *= factor;
    this.draw();
  }

  draw() {
    const { clientWidth, clientHeight } = this.svg;
    if (!this.asked || !clientWidth) return;
    const framed = [this.asked, ...this.offered.slice(0, 3), ...this.taken].filter((code) => this.shapes.has(code));
    const boxes = (framed.length ? framed : [...this.shapes.keys()]).map((code) => this.shapes.get(code).main);
    if (!boxes.length) return;
    const [left, top, right, bottom] = NearbyMap.boxOf(boxes.flatMap((box) => [box.slice(0, 2), box.slice(2)]));
    const pixel = 1.2 * this.scale * Math.max((right - left) / clientWidth, (bottom - top) / clientHeight);
    const [x, y] = [(left + right - pixel * clientWidth) / 2, (top + bottom - pixel * clientHeight) / 2];
    const onScreen = ([east, south]) => [((east - x) / pixel).toFixed(1), ((south - y) / pixel).toFixed(1)];
    const paths = [];
    const labels = [];
    for (const [code, { name, rings, box, main }] of this.shapes) {
      if (box[2] < x || box[3] < y || box[0] > x + pixel * clientWidth || box[1] > y + pixel * clientHeight) continue;
      const rank = this.offered.indexOf(code) + 1;
      const role = code === this.asked ? "asked" : this.taken.includes(code) ? "taken" : rank ? "offered" : "";
      const d = rings.map((ring) => `M${ring.map(onScreen).join("L")}Z`).join("");
      paths.push(NearbyMap.part("path", { d, class: role, "data-code": code }, NearbyMap.part("title", {}, `${name} (${code})`)));
      if (!role) continue;
      const [atX, atY] = onScreen([(main[0] + main[2]) / 2, (main[1] + main[3]) / 2]);
      const text = role === "offered" ? rank : `${rank || ""} ${name}`;
      labels.push(NearbyMap.part("text", { x: atX, y: atY, "font-size": 12 }, text));
    }
    this.svg.replaceChildren(...paths, ...labels);
  }

  static part(tag, attributes, content) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(content);
    return made;
  }
}
