"use strict";

// The diagram. The boxes come drawn; this only places them, as tree_layout.py does.
const GAP = 12, BETWEEN_LEVELS = 26, MARGIN = 16;
const svg = document.querySelector("#tree > svg");
const hint = document.getElementById("hint");
const usage = hint.textContent;

const items = [...svg.querySelectorAll(".item")].map((element) => ({
  element,
  children: [],
  width: Number(element.dataset.width),
  height: Number(element.dataset.height),
  foldedAtFirst: element.classList.contains("folded"),
}));
for (const item of items) {
  item.parent = items[item.element.dataset.parent];
  item.depth = item.parent ? item.parent.depth + 1 : 0;
  item.folded = item.foldedAtFirst;
  item.parent?.children.push(item);
}
for (const line of svg.querySelectorAll("[data-to]")) items[line.dataset.to].line = line;

function arrange() {
  for (const item of items) item.shown = !item.parent || (item.parent.shown && !item.parent.folded);
  const shown = items.filter((item) => item.shown);
  for (const item of [...shown].reverse()) {
    const children = item.folded ? [] : item.children;
    const below = [];
    for (const child of children) {
      const clearances = child.outline.slice(0, below.length).map(([left], i) => below[i][1] + GAP - left);
      child.offset = clearances.length ? Math.max(...clearances) : 0;
      child.outline.forEach(([left, right], i) => {
        below[i] = [below[i] ? below[i][0] : left + child.offset, right + child.offset];
      });
    }
    const middle = children.length ? (children[0].offset + children.at(-1).offset) / 2 : 0;
    for (const child of children) child.offset -= middle;
    item.outline = [[-item.width / 2, item.width / 2], ...below.map(([l, r]) => [l - middle, r - middle])];
  }
  const tops = [0];
  for (const item of shown) {
    const parent = item.parent;
    item.x = parent ? parent.x + item.offset : 0;
    item.y = tops[item.depth];
    tops[item.depth + 1] = Math.max(tops[item.depth + 1] ?? 0, item.y + item.height + BETWEEN_LEVELS);
    item.element.setAttribute("transform", `translate(${item.x} ${item.y})`);
    const bar = item.y - BETWEEN_LEVELS / 2;
    item.line?.setAttribute("d", `M${parent.x} ${parent.y + parent.height - 6}V${bar}H${item.x}V${item.y}`);
  }
  for (const item of items) {
    item.element.classList.toggle("off", !item.shown);
    item.element.classList.toggle("folded", item.folded);
    item.line?.classList.toggle("off", !item.shown);
    if (item.children.length) item.element.setAttribute("aria-expanded", !item.folded);
  }
}

let view;

function look(x, y, width, height) {
  view = { x, y, width, height };
  svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
}

function fit(chosen = items.filter((item) => item.shown)) {
  const left = Math.min(...chosen.map((item) => item.x - item.width / 2)) - MARGIN;
  const right = Math.max(...chosen.map((item) => item.x + item.width / 2)) + MARGIN;
  const bottom = Math.max(...chosen.map((item) => item.y + item.height)) + MARGIN;
  const width = Math.max(right - left, svg.clientWidth / 1.15);  // A small tree is not blown up.
  look((left + right - width) / 2, -MARGIN, width, bottom + MARGIN);
}

function zoom(factor, x = view.x + view.width / 2, y = view.y + view.height / 2) {
  look(x - (x - view.x) * factor, y - (y - view.y) * factor, view.width * factor, view.height * factor);
}

function foldAll(isFolded) {
  for (const item of items) item.folded = isFolded(item);
  arrange();
  fit();
}

function toggle(item) {
  const { x, y } = item;
  item.folded = !item.folded;
  arrange();
  look(view.x + item.x - x, view.y + item.y - y, view.width, view.height);  // It stays under the pointer.
}

function whenChosen(element, action) {
  element.addEventListener("click", action);
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      action();
    }
  });
}

let drag = null, dragged = false;

svg.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, y: event.clientY, view };
  dragged = false;
});
window.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const dx = event.clientX - drag.x, dy = event.clientY - drag.y, scale = svg.getScreenCTM().a;
  dragged ||= Math.hypot(dx, dy) > 4;
  if (dragged) look(drag.view.x - dx / scale, drag.view.y - dy / scale, view.width, view.height);
});
for (const type of ["pointerup", "pointercancel"]) {
  window.addEventListener(type, () => {
    drag = null;
    setTimeout(() => { dragged = false; });
  });
}
svg.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;  // The wheel alone scrolls the page.
  event.preventDefault();
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  zoom(Math.exp(Math.max(-50, Math.min(50, event.deltaY)) / 200), point.x, point.y);
}, { passive: false });

for (const item of items.filter((item) => item.children.length)) {
  const plus = document.createElementNS(svg.namespaceURI, "text");
  plus.textContent = "+";
  plus.setAttribute("class", "plus");
  plus.setAttribute("y", item.height + 14);
  item.element.append(plus);
  item.element.classList.add("foldable");
  item.element.setAttribute("tabindex", 0);
  item.element.setAttribute("role", "button");
  whenChosen(item.element, () => dragged || toggle(item));
}

// Cut sets. A row lists the nodes that fail with its set.
function light(row) {
  const failing = new Set(row ? row.dataset.failing.split(" ") : []);
  for (const other of document.querySelectorAll("tr.chosen")) other.classList.remove("chosen");
  for (const element of document.querySelectorAll("#diagram [data-node]")) {
    element.classList.toggle("lit", failing.has(element.dataset.node));
  }
  hint.textContent = row ? `Lit: the cut set ${row.cells[0].textContent}, and the gates that fail with it.` : usage;
  if (!row) return;
  row.classList.add("chosen");
  // Each event is shown once, where it lies highest; other uses of it light up if they are open.
  const firstUses = items.filter((item) => !item.element.matches(".gate") && failing.delete(item.element.dataset.node));
  const needed = new Set([items[0]]);
  for (const use of firstUses) for (let item = use; item; item = item.parent) needed.add(item);
  foldAll((item) => item.foldedAtFirst && !needed.has(item));
  if (items.some((item) => item.foldedAtFirst)) {
    foldAll((item) => item.children.length > 0 && !needed.has(item));
    fit([...needed]);
  }
  document.getElementById("diagram").scrollIntoView();
}

for (const row of document.querySelectorAll("tr[data-failing]")) {
  whenChosen(row, () => light(row.classList.contains("chosen") ? null : row));
}

const buttons = {
  "zoom-in": () => zoom(1 / 1.5),
  "zoom-out": () => zoom(1.5),
  "fit": () => fit(),
  "unfold-all": () => foldAll(() => false),
  "reset": () => {
    light(null);
    foldAll((item) => item.foldedAtFirst);
  },
};
for (const [id, action] of Object.entries(buttons)) document.getElementById(id).addEventListener("click", action);

// Sortable tables.
function sortKey(cell) {
  const value = cell.dataset.value;
  if (value === undefined) return cell.textContent;
  return value === "inf" ? Number.MAX_VALUE : Number(value) || 0;
}

const collator = new Intl.Collator("en", { numeric: true });

for (const head of document.querySelectorAll(".sortable th")) {
  head.addEventListener("click", () => {
    const body = head.closest("table").tBodies[0];
    const before = head.getAttribute("aria-sort");
    const rising = before ? before === "descending" : !head.classList.contains("number");
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", rising ? "ascending" : "descending");
    const rows = [...body.rows].map((row) => [sortKey(row.cells[head.cellIndex]), row]);
    rows.sort(([a], [b]) => (rising ? 1 : -1) * (typeof a === "string" ? collator.compare(a, b) : a - b));
    body.append(...rows.map(([, row]) => row));
  });
}

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
  fit();
});

svg.removeAttribute("height");  // It follows the width, up to the limit of the style sheet.
if (items.some((item) => item.foldedAtFirst)) svg.style.minHeight = "480px";
arrange();
fit();
svg.style.height = `${svg.clientHeight}px`;  // Zooming and folding must not move the page.
