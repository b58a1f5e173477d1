"use strict";

const words = document.getElementById("words");
const HEAD = 7;
const TURN = 18;
const PAPER_WIDTH = 680; // what A4 and Letter leave between the margins
let hideShown = () => {};

function svgPath(outline, className) {
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  path.setAttribute("d", outline);
  path.setAttribute("class", className);
  return path;
}

// A cell, with the line under its row and the sides of its table, relative to the arrows' origin.
function placeOf(cell, origin) {
  const [box, row] = [cell, cell.closest("tr")].map((part) => part.getBoundingClientRect());
  const sideOf = (rect) => (side) => (side > 0 ? rect.right : rect.left) - origin.left;
  return {
    table: cell.closest("table"),
    x: sideOf(box),
    tableX: sideOf(row),
    tableTop: cell.closest("table").getBoundingClientRect().top - origin.top,
    isRoot: cell.closest("td").cellIndex === 0,
    y: (box.top + box.bottom) / 2 - origin.top,
    underline: row.bottom - origin.top,
  };
}

// From a cell's side out to x. Other cells are passed on the line under the row, not through them.
function lane(place, side, x, inset) {
  const start = [place.x(side) - side * inset, place.y];
  if ((x - start[0]) * side < 2 * TURN) return [start];
  return [start, [start[0] + side * TURN, place.underline], [x, place.underline]];
}

function bend([x1, y1], [x2, y2], leaves, arrives) {
  const reach = leaves === arrives ? 40 : Math.min(Math.abs(x2 - x1) / 2, 120);
  return `C${x1 + leaves * reach} ${y1} ${x2 + arrives * reach} ${y2} ${x2} ${y2}`;
}

// Within a table, or between two that stand side by side.
function across(a, b) {
  const within = a.table === b.table;
  const span = (place, side) => (within ? place.x(side) : place.tableX(side));
  const leaves = span(b, 1) <= span(a, -1) ? -1 : 1;
  const arrives = span(b, -1) >= span(a, 1) ? -1 : 1;
  const out = lane(a, leaves, within ? b.x(arrives) + arrives * TURN : a.tableX(leaves), 4);
  const into = lane(b, arrives, within ? b.x(arrives) : b.tableX(arrives), 5 - HEAD).reverse();
  const run = (points, side) => points.slice(1).map((to, at) => bend(points[at], to, side, -side));
  const link = bend(out.at(-1), into[0], leaves, arrives);
  const steps = [`M${out[0].join(" ")}`, ...run(out, leaves), link, ...run(into, -arrives)];
  return { shaft: steps.join(""), arrives };
}

// Between tables on different lines of the page: along column borders, and the gap between lines.
function stepped(a, b) {
  const [leaves, arrives] = [a, b].map((place) => (place.isRoot ? -1 : 1));
  const border = (place, side) => place.x(side) + side * (place.isRoot ? TURN : 5);
  const gap = Math.max(a.tableTop, b.tableTop) - 14;
  const start = `M${a.x(leaves)} ${a.y}H${border(a, leaves)}V${gap}`;
  const end = `H${border(b, arrives)}V${b.y}H${b.x(arrives) + arrives * (HEAD - 5)}`;
  return { shaft: start + end, arrives };
}

function arrow(from, to, origin) {
  const [a, b] = [from, to].map((cell) => placeOf(cell, origin));
  const { shaft, arrives } = Math.abs(a.tableTop - b.tableTop) < 1 ? across(a, b) : stepped(a, b);
  const tip = b.x(arrives) - arrives * 5;
  const head = `M${tip} ${b.y}L${tip + arrives * HEAD} ${b.y - 4}V${b.y + 4}Z`;
  return [svgPath(shaft, "shaft"), svgPath(head, "head")];
}

// A line from each column to the table that hangs from it, and from each strip to the next.
function drawConnectors(section) {
  const canvas = section.querySelector(".connectors");
  section.classList.add("connected");
  const origin = canvas.getBoundingClientRect();
  const boxOf = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return { x: (left + right) / 2 - origin.left, left: left - origin.left,
             top: top - origin.top, bottom: bottom - origin.top };
  };
  const tables = [...section.querySelectorAll("table")];
  const boxes = tables.map(boxOf);
  const columns = [...section.querySelectorAll("[data-column]")];
  const paths = tables.flatMap((table, at) => {
    const [to, shift] = [boxes[at], (at % 4) * 4];
    const x = to.left + 36;
    if ("continued" in table.dataset) {
      return [svgPath(`M${x} ${boxes[at - 1].bottom}V${to.top}`, "continued")];
    }
    const column = columns.find((title) => title.dataset.column === table.dataset.parent);
    if (!column) return [];
    const [from, start] = [boxOf(column.closest("table")), boxOf(column).x];
    const above = to.top - 12 - shift;
    let course = `M${start} ${from.top}V${above}`;
    if (to.top > from.top + 1) {
      const between = boxes.find((box) => box.top > from.top + 1 && box.top < to.top - 1);
      const detour = between ? `V${between.top - 12 - shift}H${-8 - shift}` : "";
      course = `M${start} ${from.bottom}${detour}V${above}`;
    }
    return [svgPath(`${course}H${x}V${to.top}m-4 -6l4 6l4 -6`, "connector")];
  });
  canvas.replaceChildren(...paths);
}

function paragraph(text, className) {
  return Object.assign(document.createElement("p"), { textContent: text, className });
}

// The sentences stand at the foot of the screen, unless they would cover the cell there. On a
// phone, or after a pinch, the screen shows only a part of the window.
function placeWords() {
  const cell = document.querySelector(".current");
  if (!cell) return;
  const { offsetLeft, offsetTop, width, height, scale } = visualViewport;
  const edge = 12 / scale;
  Object.assign(words.style, {
    scale: 1 / scale,
    maxWidth: `min(48em, ${width * scale - 24}px)`,
    maxHeight: `${height * scale - 24}px`,
    left: `${offsetLeft + edge}px`,
    top: `${offsetTop + edge}px`,
  });
  const [own, value] = [words, cell].map((element) => element.getBoundingClientRect());
  const [above, below] = [value.top - own.top, own.top + height - 2 * edge - value.bottom];
  if (below >= Math.min(own.height, above)) {
    words.style.top = `${offsetTop + height - edge - own.height}px`;
  }
}

function say(said, remarks) {
  words.replaceChildren(
    ...said.map((text) => paragraph(text, "fact")),
    ...remarks.map((text) => paragraph(text, "remark")),
  );
  words.hidden = !words.hasChildNodes();
  placeWords();
}

// The nearest cell of the same table in the direction of an arrow key.
function neighbour(cell, key) {
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[key];
  if (!step) return null;
  const place = (at) => [at.closest("tr").rowIndex, at.closest("td").cellIndex];
  const [row, column] = place(cell);
  let best = { cost: Infinity, cell };
  for (const other of cell.closest("table").querySelectorAll("[data-cell]")) {
    const [down, right] = [place(other)[0] - row, place(other)[1] - column];
    const ahead = down * step[0] + right * step[1];
    const aside = Math.abs(down * step[1] + right * step[0]);
    const cost = step[0] ? ahead + 1000 * aside : 1000 * ahead + aside + (down > 0 ? 100 : 0);
    if (ahead > 0 && cost < best.cost) best = { cost, cell: other };
  }
  return best.cell;
}

function addInteraction(section) {
  const cells = [...section.querySelectorAll("[data-cell]")];
  const arrows = section.querySelector(".arrows");
  const data = JSON.parse(section.querySelector("script").textContent);
  const sentences = (places) => places.map((place) => data.sentences[place]);

  function show(cell) {
    hideShown();
    if (!cell) return;
    const links = data.cells[cell.dataset.cell];
    const lit = links.lit.map((number) => cells[number]);
    const origin = arrows.getBoundingClientRect();
    arrows.append(...links.arrows.flatMap(([from, to]) => arrow(cells[from], cells[to], origin)));
    lit.forEach((linked) => linked.classList.add("lit"));
    cell.classList.add("current");
    say(sentences(links.said), sentences(links.remarks));
    hideShown = () => {
      [cell, ...lit].forEach((linked) => linked.classList.remove("lit", "current"));
      arrows.replaceChildren();
      words.hidden = true;
    };
  }

  const focused = () => (cells.includes(document.activeElement) ? document.activeElement : null);
  const cellAt = ({ target }) =>
    target.closest("[data-cell]") ?? target.closest("tbody td")?.querySelector("[data-cell]");
  for (const table of section.querySelectorAll("table")) {
    let tabStop = table.querySelector("[data-cell]");
    if (!tabStop) continue;
    tabStop.tabIndex = 0;
    table.addEventListener("mousemove", (event) => {
      const cell = cellAt(event) || focused();
      if (!cell?.classList.contains("current")) show(cell);
    });
    table.addEventListener("mouseleave", () => show(focused()));
    table.addEventListener("focusout", () => show(null));
    table.addEventListener("focusin", (event) => {
      tabStop.tabIndex = -1;
      tabStop = event.target;
      tabStop.tabIndex = 0;
      show(tabStop);
    });
    table.addEventListener("keydown", (event) => {
      if (event.key === "Escape") show(null);
      const next = event.altKey ? null : neighbour(event.target, event.key);
      if (next) {
        event.preventDefault();
        next.focus();
      }
    });
  }
}

const sections = document.querySelectorAll("section");

function redraw() {
  hideShown();
  sections.forEach(drawConnectors);
  const tables = [...document.querySelectorAll("table")];
  const fits = tables.map((table) => Math.min(1, PAPER_WIDTH / table.offsetWidth));
  tables.forEach((table, at) => table.style.setProperty("--fit", fits[at]));
}

sections.forEach(addInteraction);
for (const box of document.querySelectorAll(".legend input")) {
  box.addEventListener("change", () => {
    document.body.classList.toggle(box.name, box.checked);
    redraw();
  });
}
// A phone's window changes its height whenever the address bar slides in or out.
let drawnWidth = document.body.offsetWidth;
window.addEventListener("resize", () => {
  if (document.body.offsetWidth !== drawnWidth) redraw();
  drawnWidth = document.body.offsetWidth;
});
for (const change of ["resize", "scroll"]) visualViewport.addEventListener(change, placeWords);
window.addEventListener("scroll", () => document.body.classList.toggle("scrolled", scrollX > 0));
redraw();
