// Draws the slab and its fields on a canvas. Places are in mm from the slab's corner.
"use strict";

const DATA = JSON.parse(document.getElementById("map-data").textContent);

function decoded(text, Kind) {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Kind(bytes.buffer);
}

const NODES = decoded(DATA.nodes, Float32Array), ELEMENTS = decoded(DATA.elements, Uint32Array);
const COUNT = ELEMENTS.length / 4, SIZE = [0, 0], CENTRES = new Float32Array(2 * COUNT), WIDTHS = new Float32Array(COUNT);
NODES.forEach((value, i) => { SIZE[i % 2] = Math.max(SIZE[i % 2], value); });
for (let e = 0; e < COUNT; e++) {
  const at = (corner, axis) => NODES[2 * ELEMENTS[4 * e + corner] + axis];
  for (const axis of [0, 1]) CENTRES[2 * e + axis] = (at(0, axis) + at(1, axis) + at(2, axis) + at(3, axis)) / 4;
  const twice = (at(2, 0) - at(0, 0)) * (at(3, 1) - at(1, 1)) - (at(3, 0) - at(1, 0)) * (at(2, 1) - at(0, 1));
  WIDTHS[e] = Math.sqrt(Math.abs(twice) / 2);
}

const arrays = new Map();
function arrayOf(number) {
  if (!arrays.has(number)) {
    const whole = decoded(document.getElementById("array-" + number).textContent, Int16Array);
    const values = new Float32Array(whole.length), scale = DATA.scales[number];
    for (let i = 0; i < whole.length; i++) values[i] = whole[i] === -32768 ? NaN : whole[i] * scale;
    arrays.set(number, values);
  }
  return arrays.get(number);
}

// To four digits, but no finer than the array holds.
function shown(value, resolution = 0) {
  if (Number.isNaN(value)) return "–";
  const step = resolution && 10 ** Math.ceil(Math.log10(resolution)), rounded = step ? Math.round(value / step) * step : value;
  return Math.abs(rounded) >= 1e4 ? rounded.toFixed(0) : String(+rounded.toPrecision(4));
}

// Colours

const RAMPS = {
  plain: ["ffffd9", "edf8b1", "c7e9b4", "7fcdbb", "41b6c4", "1d91c0", "225ea8", "253494"],
  signed: ["a04f07", "e08214", "fdb863", "fee0b6", "f7f7f7", "d8daeb", "b2abd2", "8073ac", "431a70"],
  used: ["f1f7fd", "d6e6f4", "b0d2e8", "74b3d8", "3e8ec4"],
  cracks: ["fca50a", "dd513a", "932667", "420a68", "000004"],
};
const KINDS = ["f1f3f5", "9ecae1", "969696", "fdd07a", "e6835a", "8fce9a", "c5b0d5", "c49c94", "f7b6d2", "17becf"];
const rgb = hex => [0, 2, 4].map(i => parseInt(hex.slice(i, i + 2), 16));

function colourAt(ramp, share) {
  const place = Math.min(Math.max(share, 0), 0.9999) * (ramp.length - 1), i = Math.floor(place);
  const low = rgb(ramp[i]), high = rgb(ramp[i + 1]);
  return low.map((value, k) => Math.round(value + (place - i) * (high[k] - value)));
}

function roundStep(least, steps = [1, 2, 2.5, 5, 10]) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * steps.find(step => step * power >= least * (1 - 1e-6));
}

// Bands that span the whole range. Utilisations are red only above 1, and signed fields change hue at 0.
function scaleOf(values, name, kind, ramp = "plain") {
  let low = 0, high = 0, peak = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
    if (!(Math.abs(values[i]) <= Math.abs(values[peak])) && !Number.isNaN(values[i])) peak = i;
  }
  if (kind.names) {
    const levels = [...kind.names.keys(), kind.names.length].map(i => i - 0.5), present = new Set(values);
    return { levels, colours: kind.names.map((_, i) => rgb(KINDS[i % KINDS.length])), names: kind.names, present };
  }
  if (name.includes("utilisation")) {
    const levels = [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1 + high / 65000, Math.max(Math.ceil(10 * high) / 10, 1.1)];
    return { levels, colours: [...[0, 1, 2, 3, 4, 5].map(i => colourAt(RAMPS.used, i / 5)), [217, 26, 26]], peak };
  }
  const step = roundStep((high - low || 1) / 10), first = Math.floor(low / step + 1e-3), levels = [];
  for (let i = first; i <= Math.max(Math.ceil((high || +!low) / step - 1e-3), first + 1); i++) levels.push(i * step);
  const middles = levels.slice(1).map(level => level - step / 2), most = Math.max(...middles.map(Math.abs));
  const colours = middles.map(m => first < 0 ? colourAt(RAMPS.signed, 0.5 + m / most / 2) : colourAt(RAMPS[ramp], m / most));
  return { levels, colours, peak: high > low ? peak : undefined };
}

function bandOf(levels, value) {
  let band = 0;
  while (band < levels.length - 2 && value > levels[band + 1]) band++;
  return band;
}

function made(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function legendOf(scale, unit) {
  const legend = made("div", scale.names ? "legend named" : "legend");
  scale.colours.forEach((colour, i) => {
    if (scale.names && !scale.present.has(i)) return;
    const swatch = made("i"), item = made("span");
    swatch.style.background = `rgb(${colour})`;
    item.append(swatch, made("b", "", scale.names ? scale.names[i] : shown(+scale.levels[i].toPrecision(3))));
    legend.append(item);
  });
  if (!scale.names) legend.append(made("span", "end", `${shown(+scale.levels.at(-1).toPrecision(3))} ${unit}`));
  return legend;
}

// A view has a canvas's `width` and `height` in pixels, the place `x`, `y` at its centre, and pixels for a mm: `zoom`.

function wholeView(width, height, rim) {
  const zoom = Math.min((width - 2.6 * rim) / SIZE[0], (height - 2 * rim) / SIZE[1]);
  return { width, height, x: SIZE[0] / 2 - 0.6 * rim / zoom, y: SIZE[1] / 2 - 0.3 * rim / zoom, zoom };
}
const toScreen = (view, x, y) => [view.width / 2 + (x - view.x) * view.zoom, view.height / 2 - (y - view.y) * view.zoom];
const toPlan = (view, x, y) => [view.x + (x - view.width / 2) / view.zoom, view.y - (y - view.height / 2) / view.zoom];

// The field, pixel by pixel. A canvas would take ten times as long over the elements as paths.
function rasterOf(view, values, nodal, scale) {
  const { width, height } = view, image = new ImageData(width, height), pixels = new Uint32Array(image.data.buffer);
  const colours = scale.colours.map(([r, g, b]) => (255 << 24 | b << 16 | g << 8 | r) >>> 0), levels = scale.levels;
  const [left, top] = toScreen(view, 0, 0), zoom = view.zoom;
  function fill(a, b, c, flat) {
    const ax = left + NODES[2 * a] * zoom, ay = top - NODES[2 * a + 1] * zoom;
    const bx = left + NODES[2 * b] * zoom - ax, by = top - NODES[2 * b + 1] * zoom - ay;
    const cx = left + NODES[2 * c] * zoom - ax, cy = top - NODES[2 * c + 1] * zoom - ay, area = bx * cy - cx * by;
    const x0 = Math.max(Math.ceil(ax + Math.min(0, bx, cx) - 0.5), 0), x1 = Math.min(ax + Math.max(0, bx, cx), width - 0.1);
    const y0 = Math.max(Math.ceil(ay + Math.min(0, by, cy) - 0.5), 0), y1 = Math.min(ay + Math.max(0, by, cy), height - 0.1);
    for (let y = y0; area && y + 0.5 <= y1; y++) {
      for (let x = x0; x + 0.5 <= x1; x++) {
        const dx = x + 0.5 - ax, dy = y + 0.5 - ay, s = (dx * cy - cx * dy) / area, t = (bx * dy - dx * by) / area;
        if (s < -1e-6 || t < -1e-6 || s + t > 1 + 1e-6) continue;
        const value = nodal ? values[a] + s * (values[b] - values[a]) + t * (values[c] - values[a]) : 0;
        pixels[y * width + x] = nodal ? colours[bandOf(levels, value)] : flat;
      }
    }
  }
  for (let e = 0; e < COUNT; e++) {
    const flat = nodal || Number.isNaN(values[e]) ? 0 : colours[bandOf(levels, values[e])];
    fill(ELEMENTS[4 * e], ELEMENTS[4 * e + 1], ELEMENTS[4 * e + 2], flat);
    fill(ELEMENTS[4 * e], ELEMENTS[4 * e + 2], ELEMENTS[4 * e + 3], flat);
  }
  return image;
}

// The element at a place, with three of its nodes and their shares; null off the slab.
function locate(x, y) {
  for (let e = 0; e < COUNT; e++) {
    if (Math.abs(CENTRES[2 * e] - x) + Math.abs(CENTRES[2 * e + 1] - y) > 12 * WIDTHS[e]) continue;
    for (const k of [1, 2]) {
      const nodes = [0, k, k + 1].map(corner => ELEMENTS[4 * e + corner]);
      const [[ax, ay], [bx, by], [cx, cy]] = nodes.map(node => [NODES[2 * node] - x, NODES[2 * node + 1] - y]);
      const parts = [bx * cy - cx * by, cx * ay - ax * cy, ax * by - bx * ay], area = parts[0] + parts[1] + parts[2];
      if (area > 0 && parts.every(part => part >= -1e-3 * area)) return { element: e, nodes, shares: parts.map(p => p / area) };
    }
  }
  return null;
}

function stroke(pen, view, lines, colour, width, dash = [], filled = false) {
  pen.beginPath();
  for (const line of lines) {
    for (let i = 0; i < line.length; i += 2) pen[i ? "lineTo" : "moveTo"](...toScreen(view, line[i], line[i + 1]));
  }
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
  if (filled) pen.fill();
}

function ring(pen, view, at, colour, radius, width) {
  pen.beginPath();
  pen.arc(...toScreen(view, ...at), radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke();
}

function drawCracks(pen, view, cracks, dot, colour) {
  const sizes = arrayOf(cracks.sizes), angles = arrayOf(cracks.angles), scale = scaleOf(sizes, "", {}, "cracks");
  const bands = scale.colours.map(() => []);
  let narrowest = Infinity;
  for (let e = 0; e < COUNT; e++) {
    if (!(sizes[e] > 0)) continue;
    const x = CENTRES[2 * e], y = CENTRES[2 * e + 1], half = 0.45 * WIDTHS[e], [sx, sy] = toScreen(view, x, y);
    if (Math.abs(2 * sx - view.width) > 1.2 * view.width || Math.abs(2 * sy - view.height) > 1.2 * view.height) continue;
    const dx = half * Math.cos(angles[e]), dy = half * Math.sin(angles[e]);
    bands[bandOf(scale.levels, sizes[e])].push([x - dx, y - dy, x + dx, y + dy]);
    narrowest = Math.min(narrowest, WIDTHS[e] * view.zoom);
  }
  const width = Math.min(Math.max(0.3 * narrowest, 0.6), 2 * dot);
  bands.forEach((lines, i) => stroke(pen, view, lines, colour || `rgb(${scale.colours[i]})`, width * (0.6 + 0.4 * i / bands.length)));
  return scale;
}

function label(pen, text, x, y, size, colour = "#1c2128") {
  Object.assign(pen, { font: `${size}px sans-serif`, textAlign: "center", textBaseline: "middle", lineWidth: size / 4 });
  Object.assign(pen, { strokeStyle: "white", fillStyle: colour, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

// The largest value first, and then each next one that has room beside those written.
function writePeaks(pen, view, values, peak, dot) {
  const order = [...values.keys()].filter(e => values[e] > 0.1 * values[peak]).sort((a, b) => values[b] - values[a]);
  const written = [];
  for (const e of order) {
    const [x, y] = toScreen(view, CENTRES[2 * e], CENTRES[2 * e + 1]);
    if (x < 0 || y < 0 || x > view.width || y > view.height) continue;
    if (written.some(([a, b]) => Math.abs(a - x) < 50 * dot && Math.abs(b - y) < 50 * dot)) continue;
    written.push([x, y]);
    label(pen, values[e] < 100 ? values[e].toPrecision(2) : values[e].toFixed(0), x, y, 8 * dot);
  }
}

function drawPlan(pen, view, dot) {
  stroke(pen, view, DATA.plan.outline, "#22272e", dot);
  stroke(pen, view, DATA.plan.zones, "#22272e", dot / 2);
  stroke(pen, view, DATA.plan.supports, "#22272e", 1.5 * dot, [], true);
}

function drawAxes(pen, view, dot) {
  const [unit, size] = DATA.axisUnit, step = size * roundStep(45 * dot / view.zoom / size, [1, 2, 5, 10]);
  const low = toPlan(view, 26 * dot, view.height - 20 * dot), high = toPlan(view, view.width - 8 * dot, 5 * dot);
  for (const axis of [0, 1]) {
    for (let i = Math.ceil((low[axis] + DATA.origin[axis]) / step); i * step - DATA.origin[axis] < high[axis]; i++) {
      const place = i * step - DATA.origin[axis], [x, y] = toScreen(view, place, place), text = String(+(i * step / size).toFixed(3));
      label(pen, text, axis ? (4 + 3 * text.length) * dot : x, axis ? y : view.height - 7 * dot, 9 * dot, "#57606a");
    }
  }
  label(pen, unit, 8 * dot, view.height - 7 * dot, 9 * dot, "#57606a");
}

// A field with the plan over it. `dot` is the pixels in one of the page's. Returns its scale.
function drawField(pen, view, number, name, kind, dot) {
  const values = arrayOf(number), scale = scaleOf(values, name, kind), places = kind.nodal ? NODES : CENTRES;
  pen.putImageData(rasterOf(view, values, kind.nodal, scale), 0, 0);
  drawPlan(pen, view, dot);
  if (scale.peak !== undefined) {
    ring(pen, view, places.subarray(2 * scale.peak, 2 * scale.peak + 2), "#e8590c", 6 * dot, 1.3 * dot);
    if (name.startsWith("as_")) writePeaks(pen, view, values, scale.peak, dot);
  }
  return scale;
}

// The maps that are printed are drawn as they come near the screen, and all of them before printing.
function drawPrinted(figure) {
  if (figure.dataset.drawn) return;
  const analysis = DATA.analyses[figure.dataset.analysis], state = analysis.states[figure.dataset.state];
  const canvas = figure.querySelector("canvas"), pen = canvas.getContext("2d"), { field, face } = figure.dataset, dot = 2;
  const view = wholeView(canvas.width, canvas.height, 14 * dot);
  if (face) {
    drawPlan(pen, view, dot);
    figure.append(legendOf(drawCracks(pen, view, state.cracks[face], dot), state.cracks[face].label));
  } else {
    const kind = analysis.fields[field];
    figure.append(legendOf(drawField(pen, view, state.arrays[field], field, kind, dot), kind.unit));
    if (kind.names) stroke(pen, view, analysis.perimeters, "black", dot, [4 * dot, 2 * dot]);
  }
  drawAxes(pen, view, dot);
  figure.dataset.drawn = "yes";
}

const PRINTED = [...document.querySelectorAll("figure.map")];
const nearing = new IntersectionObserver(seen => seen.forEach(e => e.isIntersecting && drawPrinted(e.target)), { rootMargin: "600px" });
PRINTED.forEach(figure => nearing.observe(figure));
addEventListener("beforeprint", () => PRINTED.forEach(drawPrinted));
