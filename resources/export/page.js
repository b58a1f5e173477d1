"use strict";

const words = document.getElementById("words");
const HEAD = 7;
let hideShown = () => {};

function svgPath(outline, className) {
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  path.setAttribute("d", outline);
  path.setAttribute("class", className);
  return path;
}

// Between the facing sides of two cells, or round their right sides if one is above the other.
function arrow(from, to, origin) {
  const [a, b] = [from, to].map((cell) => cell.getBoundingClientRect());
  const leaves = b.right <= a.left ? -1 : 1;
  const arrives = b.left >= a.right ? -1 : 1;
  const edge = (box, side) => (side > 0 ? box.right - 5 : box.left + 5) - origin.left;
  const middle = (box) => (box.top + box.bottom) / 2 - origin.top;
  const [x1, y1, tip, y2] = [edge(a, leaves), middle(a), edge(b, arrives), middle(b)];
  const x2 = tip + arrives * HEAD;
  const reach = leaves === arrives ? 48 : Math.min(Math.abs(x2 - x1) / 2, 120);
  const curve = `M${x1} ${y1}C${x1 + leaves * reach} ${y1} ${x2 + arrives * reach} ${y2} ${x2} ${y2}`;
  return [svgPath(curve, "shaft"), svgPath(`M${tip} ${y2}L${x2} ${y2 - 4}V${y2 + 4}Z`, "head")];
}

function paragraph(text, className) {
  return Object.assign(document.createElement("p"), { textContent: text, className });
}

// The sentences stand at the foot of the window, unless they would cover the cell there.
function say(cell, said, remarks) {
  words.replaceChildren(
    ...said.map((text) => paragraph(text, "fact")),
    ...remarks.map((text) => paragraph(text, "remark")),
  );
  words.hidden = !words.hasChildNodes();
  words.className = "";
  if (cell.getBoundingClientRect().bottom > words.getBoundingClientRect().top) {
    words.className = "top";
  }
}

// The nearest cell of the same table in the direction of an arrow key.
function neighbour(cell, key) {
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[key];
  if (!step) return null;
  const place = (each) => [each.closest("tr").rowIndex, each.closest("td").cellIndex];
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

function enliven(section) {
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
    lit.forEach((each) => each.classList.add("lit"));
    cell.classList.add("current");
    say(cell, sentences(links.said), sentences(links.remarks));
    hideShown = () => {
      [cell, ...lit].forEach((each) => each.classList.remove("lit", "current"));
      arrows.replaceChildren();
      words.hidden = true;
    };
  }

  const focused = () => (cells.includes(document.activeElement) ? document.activeElement : null);
  const cellAt = (event) => event.target.closest("td")?.querySelector("[data-cell]");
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

document.querySelectorAll("section").forEach(enliven);
window.addEventListener("resize", () => hideShown());
