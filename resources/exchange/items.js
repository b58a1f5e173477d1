"use strict";
// An item is a card or a line. It stands for one question or several, and two items may share one.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const make = (tag, fields) => Object.assign(document.createElement(tag), fields);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

const STATES = {
  open: "Open", accepted: "Accepted with the rest", comment: "Comment",
  yes: "Can happen", no: "Can't happen", unsure: "Not sure", judged: "Answered",
};

let standing = new Map();
const commenting = new Set();
const unfolded = new Map(); // the lines that are open, with the cell that was tapped

const items = all("article");
const numberOf = (item) => item.id.replace("item-", "");
const itemOf = new Map([...items].reverse().flatMap((item) => idsIn(item).map((id) => [id, item])));

// The questions that an item, or a part of one, answers.
function idsIn(element) {
  const { ids: listed, tables } = element.dataset;
  if (!tables) return listed.split(" ");
  return tablesOf(element.closest("article"))[tables === "ticked" ? 0 : 1];
}

// The ticked tables of a card and the others. One that has another answer is not ticked.
function tablesOf(item) {
  const asked = idsIn(item);
  const together = asked.filter((id) => !standing.get(id).apart);
  const mark = together.map((id) => standing.get(id).mark).find(Boolean) ?? "";
  const ticked = together.filter((id) => standing.get(id).mark === mark);
  return [ticked, asked.filter((id) => !ticked.includes(id))];
}

const isBlank = (id) => standing.get(id).state === "open";
const followingIn = (item) => idsIn(item).flatMap((id) => standing.get(id).following);
const doubtOn = (item) => idsIn(item).filter(isBlank).map((id) => standing.get(id).doubt).find(Boolean);
const commentedId = (item) => idsIn(item).find((id) => standing.get(id).comment) ?? idsIn(item)[0];

function stateOf(item) {
  const states = idsIn(item).map((id) => standing.get(id).state);
  if (followingIn(item).some(isBlank)) return "open";
  // Who corrects one word of a line has read the others, if the page shows them.
  const told = !item.matches(".card") && schemaMark(idsIn(item)[0]) && !doubtOn(item);
  const judged = told && idsIn(item).some((id, at) =>
    ["yes", "no", "unsure"].includes(states[at]) && !itemOf.get(id).matches(".card"));
  if (states.includes("open") && !judged) return states.includes("comment") ? "comment" : "open";
  if (states.every((state) => state === "accepted")) return "accepted";
  if (states.includes("unsure")) return "unsure";
  return item.matches(".card") && new Set(states).size === 1 ? states[0] : "judged";
}

const isOpen = (item) => stateOf(item) === "open";
const isChanged = (id) => ["yes", "no"].includes(standing.get(id).state) && !!schemaMark(id)
  && standing.get(id).mark !== schemaMark(id);

function setValue(field, value) {
  if (field.value !== value) field.value = value;
}

// On a line, a question without a mark counts as the schema has it, once another has one.
function showMarks(group) {
  const asked = idsIn(group);
  const own = asked.map((id) => standing.get(id));
  const marks = own.map(({ mark }, at) => mark || (group.closest(".fact") && schemaMark(asked[at])));
  for (const button of all("[data-mark]", group)) {
    const wanted = button.dataset.mark.split(" ");
    const pressed = !!own.length && marks.every((mark, at) => mark === (wanted[at] ?? wanted[0]));
    const judged = own.some(({ mark, accepted }) => mark && !accepted);
    button.setAttribute("aria-pressed", pressed && !judged ? "mixed" : pressed);
    button.disabled = !own.length;
  }
}

function showLimit(limit) {
  const [own, field] = [standing.get(idsIn(limit)[0]), limit.querySelector("input")];
  const { fault = "" } = readLimit(own);
  const inUse = own.limit || document.activeElement === field;
  limit.classList.toggle("folded", own.state !== "yes" && !inUse);
  setValue(field, own.limit);
  field.setAttribute("aria-invalid", !!fault);
  limit.querySelector(".fault").textContent = fault;
}

function showTables(item) {
  const [, unticked] = tablesOf(item);
  for (const box of all(".tables input", item)) box.checked = !unticked.includes(box.value);
  if (item.querySelector(".further :not(:checked)")) item.querySelector(".tables").classList.add("whole");
  item.querySelector(".unticked").classList.toggle("folded", !unticked.length);
  const names = unticked.map((id) => questions[id].asked.table).join(", ");
  item.querySelector(".unticked .asking").textContent = `And for ${names}?`;
}

function showLine(item) {
  const cell = unfolded.get(item);
  item.querySelector(".behind").classList.toggle("folded", !cell);
  for (const button of all("[data-cell]", item)) button.setAttribute("aria-expanded", button.dataset.cell === cell);
  item.querySelector(".stated")?.classList.toggle("changed", idsIn(item).some(isChanged));
  for (const choice of all("[data-for]", item)) {
    const words = item.querySelector(`[data-cell="${choice.dataset.for}"]`);
    const chosen = choice.querySelector("[aria-pressed=true]");
    choice.classList.toggle("folded", cell !== "examples" && cell !== choice.dataset.for);
    words.textContent = chosen?.textContent ?? words.dataset.said;
    words.classList.toggle("own", !!chosen);
    words.classList.toggle("changed", idsIn(choice.querySelector(".marks")).some(isChanged));
  }
}

function showItem(item) {
  const part = (selector) => item.querySelector(selector);
  const asked = idsIn(item);
  const first = standing.get(asked[0]);
  const [doubt, following] = [!item.matches(".card") && doubtOn(item), followingIn(item)];
  all(".marks", item).forEach(showMarks);
  all(".limit", item).forEach(showLimit);
  if (part(".tables")) showTables(item);
  if (part(".behind")) showLine(item);
  for (const box of all(".alone input", item)) box.checked = standing.get(box.value).mark !== "no";
  part(".parts")?.classList.toggle("folded", first.state !== "no");
  for (const box of all(".parts input", item)) box.checked = first.ticked.includes(box.value);
  for (const block of all(".follow", item)) block.classList.toggle("folded", !following.includes(idsIn(block)[0]));
  if (part(".rule")) {
    part(".rule").classList.toggle("folded", !first.rule);
    part(".rule b").textContent = first.rule;
    part(".other-reason").setAttribute("aria-pressed", first.otherReason);
  }
  item.classList.toggle("accepted", stateOf(item) === "accepted");
  item.classList.toggle("doubted", !!doubt);
  part(".standing").textContent = doubt
    ? `Your answer to ${numberOf(itemOf.get(doubt))} bears on this. Please judge it yourself.` : "";
  if (part(".confirm")) part(".confirm").hidden = !doubt;
  part(".clear").disabled = !asked.some((id) => standing.get(id).mark);
  const { comment } = standing.get(commentedId(item));
  setValue(part("textarea"), comment);
  part("textarea").hidden = !comment && !commenting.has(item);
  part(".written span").textContent = comment;
}
