"use strict";
// The controls of the page.
const SETTLE_MS = 700;
const MOST_FOUND = 300;
const KEYS = `↓ ↑ or J K: the next or the previous question
Y: can happen, or the line is right
N: can't happen, or correct the line
U: not sure
Delete: clear the mark
C: write a comment (Esc leaves it)
O: the first open question
/: search the overview
Ctrl+Z: undo
Ctrl+S: save
Tab and Enter: every button`;

const sheets = all(".sheet");
const titles = all("#sheets option").map((option) => option.textContent);
const itemsOn = sheets.map((sheet) => all("article", sheet));
const sheetOf = new Map(itemsOn.flatMap((own, at) => own.map((item) => [item, at])));

// A tab stays with its draft through a reload. A newly opened page asks whose it is.
const resumed = history.state?.pageId === pageId ? history.state : {};
let draft = new Draft(resumed.draft);
let chosen = !!resumed.chosen;
let current = resumed.sheet ?? 0;
let undoSteps = [];

const acceptable = (own) => [...new Set(own.filter((item) => !item.matches(".card")).flatMap(idsIn))]
  .filter((id) => isBlank(id) && !standing.get(id).doubt && !standing.get(id).limit.trim());

// Showing

function showFooter(sheet, own) {
  sheet.querySelector(".next").textContent = own.some(isOpen) ? "Skip ›" : "Next ›";
  const accept = sheet.querySelector(".accept");
  if (!accept) return;
  const left = own.filter(doubtOn).length;
  accept.disabled = !acceptable(own).length;
  sheet.querySelector(".rest").textContent = left ? `${counted(left, "line")} must have your own answer.` : "";
}

function tally() {
  const count = (state) => items.filter((item) => stateOf(item) === state).length;
  const [open, accepted, unsure] = ["open", "accepted", "unsure"].map(count);
  const faults = new Set(ids.filter((id) => readLimit(standing.get(id)).fault).map((id) => numberOf(itemOf.get(id))));
  const text = [
    `You have answered ${items.length - open} of ${counted(items.length, "question")}.`,
    accepted && `Accepted with the rest: ${accepted}.`,
    unsure && `Not sure: ${unsure}.`,
    faults.size && `Saved only as a comment: the limit under ${[...faults].join(", ")}.`,
  ].filter(Boolean).join(" ");
  return { answered: items.length - open, text };
}

function show() {
  standing = standings(draft);
  sheets.forEach((sheet, at) => sheet.classList.toggle("folded", at !== current));
  itemsOn[current].forEach(showItem);
  if (itemsOn[current].length) showFooter(sheets[current], itemsOn[current]);
  itemsOn.slice(0, -1).forEach((own, at) => {
    const open = own.filter(isOpen).length;
    const text = `${titles[at]} (${open ? `${open} open` : "done"})`;
    if (byId("sheets").options[at].text !== text) byId("sheets").options[at].text = text;
  });
  byId("sheets").selectedIndex = current;
  const { answered, text } = tally();
  Object.assign(byId("progress"), { max: items.length, value: answered });
  byId("count").textContent = `${answered} of ${items.length}`;
  byId("summary").textContent = `${text} ` + (draft.head.unsaved === false
    ? "They are saved. Send that file to whoever sent you this page."
    : "Save your answers, and send that file to whoever sent you this page.");
  for (const button of all(".first-open")) button.disabled = answered === items.length;
  byId("undo").disabled = !undoSteps.length;
  byId("not-kept").hidden = !store.unkept.size;
  if (document.activeElement !== byId("author")) setValue(byId("author"), draft.head.author);
}

let saying = 0;
function say(text) {
  byId("said").textContent = text;
  clearTimeout(saying);
  saying = setTimeout(() => { byId("said").textContent = ""; }, 6000);
}

// After the page has moved, the second tap of a double tap would land on something unseen.
let settling = 0;
function settle() {
  document.body.classList.add("settling");
  clearTimeout(settling);
  settling = setTimeout(() => document.body.classList.remove("settling"), SETTLE_MS);
}

// Asks something in a dialog. A choice is a label, what it does, and perhaps a line below it.
function ask(title, text, choices = [["OK"]]) {
  const dialog = byId("question");
  dialog.querySelector("h2").textContent = title;
  dialog.querySelector("p").textContent = text;
  dialog.querySelector(".choices").replaceChildren(...choices.map(([label, act, detail]) => {
    const button = make("button", { textContent: label });
    if (detail) button.append(make("small", { textContent: detail }));
    button.addEventListener("click", () => {
      dialog.close();
      settle();
      act?.();
    });
    return button;
  }));
  if (!dialog.open) dialog.showModal();
  settle();
}

// Moving

function remember() {
  try {
    history.replaceState({ pageId, draft: draft.id, chosen, sheet: current }, "");
  } catch {} // after a reload the reader then picks the draft again
}

function turnTo(at, target = sheets[at].querySelector("h2")) {
  current = at;
  remember();
  show();
  target.scrollIntoView();
  target.focus({ preventScroll: true });
  settle();
}

const goTo = (item) => turnTo(sheetOf.get(item), item);

function goToFirstOpen() {
  const item = items.find(isOpen);
  if (item) goTo(item);
}

// To the next or the previous question or follow-up.
function step(by, from) {
  const stops = items.flatMap((item) => [item, ...all(".follow:not(.folded)", item)]);
  const stop = from ? stops[stops.indexOf(from) + by] : itemsOn[current].at(by > 0 ? 0 : -1);
  if (!stop) return;
  const item = stop.closest("article");
  if (sheetOf.get(item) !== current) return goTo(item);
  stop.scrollIntoView({ block: "nearest" });
  stop.focus({ preventScroll: true });
}

// Answering

function write(changes) {
  if (!chosen) {
    chosen = true;
    remember();
  }
  draft.change(changes);
}

// Changes marks as one step for Undo. Typed text is left to the undo of its own field.
function record(item, name, changes) {
  const before = changes.map(([id, fields]) => {
    const entry = draft.entry(id);
    return [id, Object.fromEntries(Object.keys(fields).map((field) => [field, entry[field]]))];
  });
  if (JSON.stringify(before) === JSON.stringify(changes)) return;
  undoSteps.push({ item, name, before, changes });
  write(changes);
}

// Shows a change without moving the question under the reader's finger.
function showInPlace(item) {
  const before = item.getBoundingClientRect().top;
  show();
  scrollBy(0, item.getBoundingClientRect().top - before);
}

// Gives each of some questions its mark, or all the same one.
function setMarks(item, asked, marks) {
  const changes = asked.map((id, at) => [id, { mark: marks[at] ?? marks[0], accepted: false, otherReason: false }]);
  const accepted = items.filter((other) => other !== item && stateOf(other) === "accepted");
  record(item, `your answer to ${numberOf(item)}`, changes);
  showInPlace(item);
  const numbers = accepted.filter(isOpen).map(numberOf).join(", ");
  if (numbers) say(`This bears on what you had accepted. Open again: ${numbers}.`);
}

const press = (item, button) => setMarks(item, idsIn(button.closest(".marks")), button.dataset.mark.split(" "));

// A table that is ticked or unticked takes the answer of those that it joins.
function tickTable(item, box) {
  const [ticked, unticked] = tablesOf(item);
  const [joined] = box.checked ? ticked : unticked;
  const own = standing.get(box.value).mark;
  const mark = joined ? standing.get(joined).mark : box.checked ? own : "";
  record(item, `a tick under ${numberOf(item)}`, [
    ...unticked.filter((id) => id !== box.value).map((id) => [id, { apart: true }]),
    [box.value, { apart: !box.checked, mark, accepted: false }],
  ]);
}

function acceptRest() {
  store.refresh();
  show();
  const [own, title] = [itemsOn[current], titles[current]];
  const changes = acceptable(own).map((id) => [id, { mark: schemaMark(id), accepted: true }]);
  record(own[0], `accepting the rest of ${title}`, changes);
  show();
  const left = own.filter(isOpen);
  say(`Accepted the rest of ${title}.${left.length ? ` ${left.length} must have your own answer.` : ""}`);
  if (left.length) goTo(left[0]);
  else turnTo(current + 1);
}

function undo() {
  if (!undoSteps.length) return;
  const { item, name, before, changes } = undoSteps.pop();
  store.refresh();
  const untouched = ([id, fields]) => // by another tab, or by typing a limit
    Object.entries(fields).every(([field, value]) => String(draft.entry(id)[field]) === String(value));
  const back = before.filter((_, at) => untouched(changes[at]));
  write(back);
  say(back.length ? `Took back ${name}.` : "That answer has been changed since, and stays.");
  goTo(item);
}

function openComment(item) {
  commenting.add(item);
  showItem(item);
  item.querySelector("textarea").focus();
}

// Opens the choices and examples behind some words of a line, or closes them again.
function unfold(item, button) {
  const cell = button.dataset.cell;
  if (unfolded.get(item) === cell) unfolded.delete(item);
  else unfolded.set(item, cell);
  showItem(item);
}

function onInput({ target }) {
  const item = target.closest("article");
  const [id] = idsIn(target.closest("[data-ids]"));
  if (target.matches(".tables input")) {
    tickTable(item, target);
  } else if (target.matches(".alone input")) {
    setMarks(item, [target.value], [target.checked ? "yes" : "no"]);
  } else if (target.matches(".parts input")) {
    const ticked = all(".parts :checked", item).map((box) => box.value);
    record(item, `a tick under ${numberOf(item)}`, [[id, { ticked }]]);
  } else if (target.matches("textarea")) {
    commenting.add(item);
    write([[commentedId(item), { comment: target.value }]]);
  } else {
    write([[id, { limit: target.value }]]);
  }
  showInPlace(item);
}

// People and files

function use(next) {
  [draft, chosen, undoSteps] = [next, true, []];
  commenting.clear();
  byId("author").value = draft.head.author;
  remember();
  show();
}

function startAs(author) {
  use(new Draft());
  draft.describe({ author });
  byId("author").value = author;
  current = 0;
  remember();
  show();
}

function continueWith({ own, author, fitting, others = [] }) {
  use(own || new Draft());
  if (!own) {
    draft.describe({ author: author ?? "", others: others.filter((o) => !questionOf(o)) });
    draft.change(fitting);
    use(draft);
  }
  goToFirstOpen();
}

function chooseDraft() {
  const choices = progressFound().map((found) => {
    const { own, author, time, entries, fitting } = found;
    const when = time ? `, ${new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}` : "";
    const where = own ? "" : ` From another page named “${header.model}”, which may be about something`
      + ` else. On this page: ${fitting.length} of them.`;
    const label = author?.trim() ? `Continue as ${author}` : "Continue the answers without a name";
    return [label, () => continueWith(found), `${counted(entries.length, "answer")}${when}.${where}`];
  });
  const text = choices.length ? "This browser holds earlier answers. They stay, whatever you choose." : "";
  choices.push(["Start with no answers", () => startAs("")]);
  ask("Who is answering?", text, choices);
}

// Until this tab has answers of its own, it offers those that turn up in the browser.
function catchUp() {
  show();
  if (!chosen && !byId("question").open && progressFound().length) chooseDraft();
}

// A new name over somebody's answers may be a correction, or the next person.
function rename() {
  const [before, author] = [draft.head.author.trim(), byId("author").value];
  if (before === author.trim()) return;
  const correct = () => {
    draft.describe({ author, unsaved: true });
    byId("author").value = author;
    show();
  };
  if (!before || !draft.entries.length) return correct();
  byId("author").value = before;
  ask(`These are the answers of ${before}`, "", [
    ["They are mine: correct the name", correct],
    ["I am someone else: start with no answers", () => startAs(author), `Those of ${before} stay in this browser.`],
  ]);
}

function save() {
  rename();
  if (byId("question").open) return;
  store.refresh();
  show();
  const file = answersFile(draft);
  if (!file.answers.length) return ask("Nothing to save yet", "Answer a question first.");
  // The import knows a person without a name by the name of the file.
  const name = [header.model, "answers", file.author || draft.id.slice(0, 6)].filter(Boolean).join(" ");
  const blob = new Blob([`${JSON.stringify(file, null, 1)}\n`], { type: "application/json" });
  make("a", { href: URL.createObjectURL(blob), download: `${name}.json` }).click();
  draft.describe({ unsaved: false });
  show();
  ask("Saved your answers", `Look for “${name}.json” among your downloads,`
    + ` and send it to whoever sent you this page.\n\n${tally().text}`
    + (file.author ? "" : " The file does not have your name."));
}

async function load(chosenFile) {
  let file;
  try {
    file = readAnswersFile(await chosenFile.text());
  } catch (error) {
    return ask("Nothing was loaded", `“${chosenFile.name}”: ${error.message}`);
  }
  store.refresh();
  const mine = file.author && file.author === draft.head.author.trim();
  const setAside = !mine && draft.entries.length;
  if (!mine) startAs(file.author || (setAside ? "" : draft.head.author));
  chosen = true;
  const differing = merge(draft, file);
  use(draft);
  goToFirstOpen();
  ask(`Loaded ${counted(file.entries.length, "answer")}${file.author && ` of ${file.author}`}`, [
    file.model !== header.model && `The file is about “${file.model}”.`,
    file.others.length && `Its answers to other questions (${file.others.length}) will be saved again with these.`,
    differing && `Where the page had a different answer (${differing}), that one stays.`,
    setAside && "The answers that were on the page are kept under “Someone else?”.",
  ].filter(Boolean).join(" "));
}

// The overview

function showOverview() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const filter = byId("filter").value;
  const textOf = (item) => `${numberOf(item)}. ${item.dataset.text}`;
  const found = items.filter((item) => {
    const said = idsIn(item).map((id) => `${questions[id].asked.table ?? ""} ${standing.get(id).comment}`);
    const text = `${titles[sheetOf.get(item)]} ${textOf(item)} ${said.join(" ")}`.toLowerCase();
    return (!filter || stateOf(item) === filter) && words.every((word) => text.includes(word));
  });
  byId("matches").textContent = counted(found.length, "question")
    + (found.length > MOST_FOUND ? `; the first ${MOST_FOUND} are listed` : "");
  byId("found").replaceChildren(...found.slice(0, MOST_FOUND).flatMap((item, at) => {
    const state = stateOf(item);
    const button = make("button", { textContent: textOf(item), className: state });
    button.append(make("small", { textContent: STATES[state] }));
    button.addEventListener("click", () => {
      byId("overview").close();
      goTo(item);
    });
    const first = sheetOf.get(item) !== sheetOf.get(found[at - 1]);
    return first ? [make("h3", { textContent: titles[sheetOf.get(item)] }), button] : [button];
  }));
}

function openOverview() {
  showOverview();
  byId("overview").showModal();
  settle();
}

// Events

const CLICKS = {
  "[data-mark]": press,
  "[data-cell]": unfold,
  ".clear": (item) => {
    setMarks(item, idsIn(item), [""]);
    item.focus({ preventScroll: true });
  },
  ".other-reason": (item) => {
    const [id] = idsIn(item);
    record(item, `your reason under ${numberOf(item)}`, [[id, { otherReason: !standing.get(id).otherReason }]]);
    showInPlace(item);
    if (standing.get(id).otherReason) openComment(item);
  },
  ".confirm": (item) => {
    const boxes = all("input", item);
    setMarks(item, boxes.map((box) => box.value), boxes.map((box) => box.checked ? "yes" : "no"));
  },
  ".more": (item, button) => button.closest(".tables").classList.add("whole"),
  ".write": openComment,
  ".back": () => turnTo(current - 1),
  ".next": () => turnTo(current + 1),
  ".accept": acceptRest,
  ".first-open": goToFirstOpen,
  ".save": save,
  ".load": () => byId("file").click(),
  "#undo": undo,
  "#switch": chooseDraft,
  "#print": () => print(),
  "#show-keys": () => ask("Keys", KEYS),
  "#show-overview": openOverview,
  "#close-overview": () => {
    byId("overview").close();
    settle();
  },
};

// What Y, N, U and Delete do on a card, a follow-up or a line.
function markByKey(stop, mark) {
  const item = stop.closest("article");
  if (stop.matches(".card, .follow")) return setMarks(item, idsIn(stop.querySelector(".marks")), [mark]);
  const asked = idsIn(item);
  if (mark === "" || mark === "unsure") return setMarks(item, asked, [mark]);
  if (mark === "yes" && asked.every(schemaMark)) return setMarks(item, asked, asked.map(schemaMark));
  if (!unfolded.has(item)) item.querySelector(".words")?.click();
  item.querySelector(".choice:not(.folded) button, input")?.focus();
}

function onKey(event) {
  const { target, ctrlKey, metaKey, altKey, shiftKey } = event;
  const [key, item, stop] = [event.key?.toLowerCase(), target.closest("article"), target.closest("article, .follow")];
  if (event.repeat && key === "enter" && target.matches("button")) return event.preventDefault();
  if (altKey || document.querySelector("dialog[open]")) return;
  const typing = target.matches("textarea, select, input:not([type=checkbox])");
  const mark = (name) => stop && (() => markByKey(stop, name));
  const [down, up] = [() => step(1, stop), () => step(-1, stop)];
  const inSheet = target.closest(".sheet");
  let keys = {
    y: mark("yes"), n: mark("no"), u: mark("unsure"), delete: mark(""), c: item && (() => openComment(item)),
    j: down, k: up, arrowdown: inSheet && down, arrowup: item && up, o: goToFirstOpen, "/": openOverview,
  };
  if (ctrlKey || metaKey) keys = { s: save, z: !typing && !shiftKey && undo };
  else if (typing) keys = { escape: item && (() => item.focus()) };
  if (!keys[key]) return;
  event.preventDefault();
  keys[key]();
}

document.addEventListener("click", (event) => {
  const target = event.target.closest("button");
  const selector = Object.keys(CLICKS).find((each) => target?.matches(each));
  CLICKS[selector]?.(target.closest("article"), target);
});
document.addEventListener("keydown", onKey);
document.addEventListener("pointerdown", () => document.body.matches(".settling") && settle());
document.querySelector("main").addEventListener("input", onInput);
byId("sheets").addEventListener("change", ({ target }) => {
  turnTo(target.selectedIndex);
  target.focus({ preventScroll: true }); // the arrow keys go on through the list
});
byId("author").addEventListener("input", () => {
  // Nobody's answers are at stake, so a reload in the middle of the name keeps it.
  if (!draft.entries.length) rename();
});
byId("author").addEventListener("change", rename);
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) load(target.files[0]).finally(() => { target.value = ""; });
});
for (const field of [byId("search"), byId("filter")]) field.addEventListener("input", showOverview);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("found").querySelector("button")?.click();
});
addEventListener("storage", ({ key, newValue }) => {
  store.take(key, newValue);
  if (key && !key.includes("/")) catchUp(); // a draft's head is written after its entries
});
for (const name of ["pageshow", "focus"]) {
  addEventListener(name, () => {
    store.refresh();
    catchUp();
  });
}
addEventListener("beforeprint", () => items.forEach(showItem));
addEventListener("beforeunload", (event) => {
  if (store.unkept.size && draft.head.unsaved) event.preventDefault();
});

store.refresh();
store.set("ormgrid probe", {}); // so that a browser which keeps nothing is known at once
remember();
document.body.classList.remove("paper");
byId("no-scripts").remove();
catchUp();
