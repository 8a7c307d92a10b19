// The map that answers: choosing, zooming, pointing, and the working of a place or a check.
"use strict";

const part = name => document.getElementById("explorer-" + name);
const canvas = part("canvas"), pen = canvas.getContext("2d"), kept = document.createElement("canvas");
const chosen = { view: null, keptView: null, mark: null, check: undefined, dot: 1, timer: 0 };
const analysis = () => DATA.analyses[part("analysis").value];

// A combination holds only forces. The other fields are envelopes, and come from the first state.
function stateWith(name) {
  const state = analysis().states[part("state").value];
  return name in state.arrays ? state : analysis().states[analysis().shown];
}

function labelOf(name) {
  const state = stateWith(name);
  return analysis().fields[name].nodal && !name.includes("_envelope") ? state.label : state.envelopeLabel;
}

function offer(select, options, wanted) {
  select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
  select.value = options.some(([value]) => value === wanted) ? wanted : options[0][0];
}

function chooseAnalysis(field = part("field").value, state = analysis().shown) {
  const { fields, states, stateKind, name } = analysis();
  offer(part("field"), Object.entries(fields).map(([key, kind]) => [key, kind.label + (kind.unit && ` (${kind.unit})`)]), field);
  offer(part("state"), states.map((own, i) => [i, own.label.slice(name.length).replace(/^: /, "")]), +state);
  part("kind").textContent = stateKind;
  part("cracks").disabled = !Object.keys(states[0].cracks).length;
}

// Drawing

function drawOverlays(pen, view, dot) {
  const cracks = (analysis().states[part("state").value].cracks || {})[part("cracks").value];
  if (cracks) {
    pen.fillStyle = "#ffffff99"; // so that they show on the darkest band
    pen.fillRect(0, 0, view.width, view.height);
    drawCracks(pen, view, cracks, dot, "#7a0019");
  }
  const written = [];
  for (const bars of DATA.bars.filter(own => own.face === part("bars").value)) {
    const along = [Math.cos(bars.angle * Math.PI / 180), Math.sin(bars.angle * Math.PI / 180)], corners = bars.ring.length / 2 - 1;
    const middle = [0, 1].map(axis => bars.ring.slice(2).reduce((sum, v, i) => sum + (i % 2 === axis) * v, 0) / corners);
    const from = middle.map((v, axis) => v + along[axis] * 8 * dot / view.zoom);
    const to = middle.map((v, axis) => v + along[axis] * 34 * dot / view.zoom);
    stroke(pen, view, [bars.ring], "#b3261e", dot, [6 * dot, 3 * dot]);
    stroke(pen, view, [[...from, ...to]], "#b3261e", 2 * dot);
    const [x, y] = toScreen(view, ...to);
    if (Math.hypot(bars.ring[0] - middle[0], bars.ring[1] - middle[1]) * view.zoom > 60 * dot) {
      const at = [x + 55 * dot * along[0], y - 8 * dot * along[1]];
      while (written.some(([a, b]) => Math.abs(a - at[0]) < 110 * dot && Math.abs(b - at[1]) < 10 * dot)) at[1] -= 11 * dot;
      written.push(at);
      label(pen, bars.label, ...at, 9 * dot, "#b3261e");
    }
  }
  if (part("sections").checked) {
    const ends = decoded(analysis().sections, Float32Array), open = [];
    for (let i = 0; i < ends.length; i += 4) open.push(ends.subarray(i, i + 4));
    stroke(pen, view, open, "#1a7f37", 1.3 * dot);
    stroke(pen, view, analysis().perimeters, "black", 1.3 * dot, [4 * dot, 2 * dot]);
  }
}

function render() {
  clearTimeout(chosen.timer);
  const name = part("field").value, kind = analysis().fields[name], { view, dot } = chosen;
  Object.assign(kept, { width: view.width, height: view.height });
  const scale = drawField(kept.getContext("2d"), view, stateWith(name).arrays[name], name, kind, dot);
  drawOverlays(kept.getContext("2d"), view, dot);
  chosen.keptView = { ...view };
  part("legend").replaceChildren(legendOf(scale, kind.unit), made("p", "note", `${kind.label}; ${labelOf(name)}`));
  show();
}

// While the view moves, the last picture moves with it.
function show() {
  const { view, keptView, dot, mark } = chosen, grown = view.zoom / keptView.zoom;
  pen.clearRect(0, 0, view.width, view.height);
  pen.drawImage(kept, ...toScreen(view, ...toPlan(keptView, 0, 0)), grown * kept.width, grown * kept.height);
  if (mark) [["white", 4], ["#d6006e", 2]].forEach(([colour, width]) => ring(pen, view, mark, colour, 9 * dot, width * dot));
  drawAxes(pen, view, dot);
}

function move(dx, dy, factor = 1, about = [chosen.view.width / 2, chosen.view.height / 2]) {
  const view = chosen.view, before = toPlan(view, ...about), least = wholeView(view.width, view.height, 0).zoom / 2;
  view.zoom = Math.min(Math.max(view.zoom * factor, least), 2 * chosen.dot);
  const after = toPlan(view, about[0] + dx, about[1] + dy);
  view.x = Math.min(Math.max(view.x + before[0] - after[0], 0), SIZE[0]);
  view.y = Math.min(Math.max(view.y + before[1] - after[1], 0), SIZE[1]);
  show();
  clearTimeout(chosen.timer);
  chosen.timer = setTimeout(render, 150);
}

function fit() {
  const dot = chosen.dot = Math.min(devicePixelRatio || 1, 2), across = canvas.clientWidth || 700;
  canvas.width = Math.round(across * dot);
  canvas.height = Math.round(dot * Math.max(Math.min(across * SIZE[1] / SIZE[0] + 30, 0.7 * innerHeight), 260));
  chosen.view = wholeView(canvas.width, canvas.height, 18 * dot);
  render();
}

// Reading

const placeText = at => at.map((v, axis) => +((v + DATA.origin[axis]) / DATA.placeUnit[1]).toFixed(DATA.placeUnit[1] > 1 ? 2 : 0));

function valueText(name, found) {
  const kind = analysis().fields[name], number = stateWith(name).arrays[name], values = arrayOf(number);
  const value = kind.nodal ? found.nodes.reduce((sum, node, i) => sum + found.shares[i] * values[node], 0) : values[found.element];
  return kind.names ? kind.names[value] : `${shown(value, DATA.scales[number])} ${kind.unit}`.trim();
}

function read(at) {
  const found = locate(...at), name = part("field").value;
  const value = found ? `${analysis().fields[name].label} = ${valueText(name, found)}` : "off the slab";
  part("reading").textContent = `${placeText(at).join(", ")} ${DATA.placeUnit[0]}: ${value}`;
  return found;
}

function table(title, rows) {
  const block = made("div", "whole"), lines = made("table", "working");
  for (const row of rows) lines.insertRow().append(...row.map((text, i) => made("td", i === 2 ? "note" : "", text)));
  block.append(made("h4", "", title), lines);
  return block;
}

const checkTable = check => table(check.text, [["combination", check.combination, ""], ...check.lines]);
const within = (ring, [x, y]) => ring.reduce((inside, ax, i) => {
  const [ay, bx, by] = ring.slice(i + 1, i + 4), crosses = i % 2 === 0 && by !== undefined && (ay > y) !== (by > y);
  return inside !== (crosses && x < ax + (y - ay) * (bx - ax) / (by - ay));
}, false);

function explain(at, check) {
  const found = read(at), { fields, states, shown: first, checks } = analysis(), blocks = check ? [checkTable(check)] : [];
  Object.assign(chosen, { mark: at, check });
  if (found) {
    const state = states[part("state").value], row = name => [fields[name].label, valueText(name, found)];
    const has = name => name in fields && parseFloat(valueText(name, found)) > 0;
    const nodal = Object.keys(state.arrays).filter(name => fields[name].nodal);
    blocks.push(table(`At ${placeText(at).join(", ")}; ${state.label}`, nodal.map(row)));
    for (const { title, rows, fields: own } of state.working || states[first].working) {
      if (title === "shear" && !has("shear_utilisation")) {
        blocks.push(table("shear, in this element", [["not checked here", "", DATA.shearSkipped]]));
        continue;
      }
      const forces = rows.map(([name, n, unit]) => [name, `${shown(arrayOf(n)[found.element], DATA.scales[n])} ${unit}`]);
      if (title === "shear" && has("punching_utilisation")) forces.push([...row("punching_utilisation"), DATA.shearBesidePunching]);
      blocks.push(table(`${title}, in this element`, [...forces, ...own.filter(name => name in fields).map(row)]));
    }
    const bars = DATA.bars.filter(own => within(own.ring, at)).map(own => [own.label]);
    if (bars.length) blocks.push(table("Bars here", bars));
    const reach = Math.max(15 * chosen.dot / chosen.view.zoom, WIDTHS[found.element]);
    blocks.push(...checks.filter(c => c !== check && Math.hypot(c.at[0] - at[0], c.at[1] - at[1]) < reach).map(checkTable));
    if (checks.length) blocks.push(made("p", "note", `Every step and clause here: slabfe explain RESULTS ${placeText(at).join(" ")}`));
  }
  part("working").replaceChildren(...blocks);
  show();
}

function open(number, field, state) {
  part("analysis").value = number;
  chooseAnalysis(field, state);
  document.getElementById("explorer").scrollIntoView();
  canvas.focus({ preventScroll: true });
}

// Events

const pointers = new Map();
let travelled = 0;
function pixelOf(event) {
  const box = canvas.getBoundingClientRect();
  return [(event.clientX - box.left) * canvas.width / box.width, (event.clientY - box.top) * canvas.height / box.height];
}
canvas.addEventListener("pointerdown", event => {
  travelled = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, pixelOf(event));
  if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("pointermove", event => {
  const now = pixelOf(event), before = pointers.get(event.pointerId);
  if (!before) return void read(toPlan(chosen.view, ...now));
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1], from = at => Math.hypot(at[0] - other[0], at[1] - other[1]);
  pointers.set(event.pointerId, now);
  travelled += Math.hypot(now[0] - before[0], now[1] - before[1]);
  if (other) move(0, 0, from(now) / (from(before) || 1), other);
  else move(now[0] - before[0], now[1] - before[1]);
});
canvas.addEventListener("pointerup", event => {
  if (pointers.delete(event.pointerId) && travelled < 6 * chosen.dot) explain(toPlan(chosen.view, ...pixelOf(event)));
});
canvas.addEventListener("pointercancel", event => pointers.delete(event.pointerId));
canvas.addEventListener("wheel", event => {
  if (document.activeElement !== canvas && !event.ctrlKey) return; // so that the page still scrolls past it
  event.preventDefault();
  move(0, 0, event.deltaY < 0 ? 1.25 : 0.8, pixelOf(event));
}, { passive: false });
canvas.addEventListener("keydown", event => {
  const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
  const view = chosen.view, at = chosen.mark || [view.x, view.y], step = (event.shiftKey ? 60 : 12) * chosen.dot;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (way) {
    read(chosen.mark = at.map((v, axis) => v + way[axis] * step / view.zoom));
    const [x, y] = toScreen(view, ...chosen.mark), beyond = (v, size) => Math.max(30 - v, 0) - Math.max(v - size + 30, 0);
    move(beyond(x, view.width), beyond(y, view.height));
  } else if (["+", "=", "-"].includes(event.key)) move(0, 0, event.key === "-" ? 1 / 1.5 : 1.5, toScreen(view, ...at));
  else if (event.key === "0") fit();
  else if (event.key === "Enter") explain(at);
  else return;
  event.preventDefault();
});

part("in").addEventListener("click", () => move(0, 0, 1.5));
part("out").addEventListener("click", () => move(0, 0, 1 / 1.5));
part("fit").addEventListener("click", fit);
part("choices").addEventListener("change", event => {
  if (event.target === part("analysis")) chooseAnalysis();
  render();
  if (chosen.mark) explain(chosen.mark, event.target === part("analysis") ? undefined : chosen.check);
});

const mapped = [...DATA.analyses.entries()].filter(([, own]) => own.states.length);
if (mapped.length) {
  document.documentElement.classList.add("scripted");
  const first = mapped.find(([, own]) => "governing_utilisation" in own.fields) || mapped.at(-1);
  offer(part("analysis"), mapped.map(([i, own]) => [i, own.name]), first[0]);
  chooseAnalysis("governing_utilisation");
  fit();
  addEventListener("resize", () => Math.abs(canvas.clientWidth * chosen.dot - canvas.width) > 2 && canvas.clientWidth && fit());
}
for (const figure of PRINTED) {
  figure.querySelector("canvas").addEventListener("click", () => {
    open(figure.dataset.analysis, figure.dataset.field || undefined, figure.dataset.state);
    part("cracks").value = figure.dataset.face;
    fit();
  });
}
for (const row of document.querySelectorAll("tr[data-check]")) {
  const [number, index] = row.dataset.check.split(" "), check = DATA.analyses[number].checks[index];
  const button = made("button", "place", row.cells[0].textContent);
  button.title = "Show its place and its working";
  button.addEventListener("click", () => {
    open(number, check.field, check.state ?? undefined);
    const whole = wholeView(canvas.width, canvas.height, 0).zoom;
    Object.assign(chosen.view, { x: check.at[0], y: check.at[1], zoom: Math.max(whole, canvas.width / 12000) });
    render();
    explain(check.at, check);
  });
  row.cells[0].replaceChildren(button);
}
