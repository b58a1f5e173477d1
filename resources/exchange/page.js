"use strict";
// The controls of the page.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const make = (tag, fields) => Object.assign(document.createElement(tag), fields);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

const SETTLE_MS = 700;
const MOST_FOUND = 300;
const STATES = {
  open: "Open", accepted: "Accepted with the rest", comment: "Comment",
  yes: "Can happen", no: "Can't happen", unsure: "Not sure",
};
const KEYS = `↓ ↑ or J K: the next or the previous question
Y: can happen
N: can't happen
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
const idsOn = sheets.map((sheet) => all("article", sheet).map((article) => article.id));
const sheetOf = new Map(idsOn.flatMap((own, at) => own.map((id) => [id, at])));
const numberOf = new Map(ids.map((id, at) => [id, at + 1]));

// A tab stays with its draft through a reload. A newly opened page asks whose it is.
const resumed = history.state?.pageId === pageId ? history.state : {};
let draft = new Draft(resumed.draft);
let chosen = !!resumed.chosen;
let current = resumed.sheet ?? 0;
let standing = new Map();
let undoSteps = [];
const commenting = new Set();

const isOpen = (id) => standing.get(id).state === "open";
const isAcceptable = (id) => isOpen(id) && !standing.get(id).doubt && !standing.get(id).limit.trim();

// Showing

function setValue(field, value) {
  if (field.value !== value) field.value = value;
}

function showQuestion(id) {
  const [article, own] = [byId(id), standing.get(id)];
  const part = (selector) => article.querySelector(selector);
  article.className = own.state;
  for (const button of all("[data-mark]", article)) {
    const pressed = button.dataset.mark === own.mark;
    button.setAttribute("aria-pressed", pressed && own.accepted ? "mixed" : pressed);
  }
  const doubted = own.doubt && isOpen(id);
  article.classList.toggle("doubted", !!doubted);
  part(".standing").textContent = doubted
    ? `Your answer to ${numberOf.get(own.doubt)} bears on this. Please judge it yourself.`
    : own.accepted ? STATES.accepted : "";
  part(".clear").disabled = !own.mark;
  part(".parts")?.classList.toggle("folded", own.state !== "no");
  for (const box of all(".parts input", article)) box.checked = own.ticked.includes(box.value);
  if (part(".limit")) {
    const { fault = "" } = readLimit(own);
    const inUse = own.limit || document.activeElement === part(".limit input");
    part(".limit").classList.toggle("folded", own.state !== "yes" && !inUse);
    setValue(part(".limit input"), own.limit);
    part(".limit input").setAttribute("aria-invalid", !!fault);
    part(".fault").textContent = fault;
  }
  setValue(part("textarea"), own.comment);
  part("textarea").hidden = !own.comment && !commenting.has(id);
  part(".written span").textContent = own.comment;
}

function showFooter(sheet, own) {
  sheet.querySelector(".next").textContent = own.some(isOpen) ? "Skip ›" : "Next ›";
  const accept = sheet.querySelector(".accept");
  if (!accept) return;
  const rest = own.filter(isAcceptable);
  const can = rest.filter((id) => questions[id].allowed).length;
  const left = own.filter(isOpen).length - rest.length;
  accept.disabled = !rest.length;
  sheet.querySelector(".rest").textContent = [
    rest.length && `To accept the rest is to agree with the model that ${can} of the open examples`
      + ` can happen and ${rest.length - can} can't.`,
    left && `${left} must have your own answer.`,
  ].filter(Boolean).join(" ");
}

function tally() {
  const count = (state) => ids.filter((id) => standing.get(id).state === state).length;
  const [open, accepted, unsure] = ["open", "accepted", "unsure"].map(count);
  const faults = ids.filter((id) => readLimit(standing.get(id)).fault).map((id) => numberOf.get(id));
  const text = [
    `You have answered ${ids.length - open} of ${counted(ids.length, "question")}.`,
    accepted && `Accepted with the rest: ${accepted}.`,
    unsure && `Not sure: ${unsure}.`,
    faults.length && `Saved only as a comment: the limit under ${faults.join(", ")}.`,
  ].filter(Boolean).join(" ");
  return { answered: ids.length - open, text };
}

function show() {
  standing = standings(draft);
  sheets.forEach((sheet, at) => sheet.classList.toggle("folded", at !== current));
  idsOn[current].forEach(showQuestion);
  if (idsOn[current].length) showFooter(sheets[current], idsOn[current]);
  idsOn.slice(0, -1).forEach((own, at) => {
    const open = own.filter(isOpen).length;
    const text = `${titles[at]} (${open ? `${open} open` : "done"})`;
    if (byId("sheets").options[at].text !== text) byId("sheets").options[at].text = text;
  });
  byId("sheets").selectedIndex = current;
  const { answered, text } = tally();
  Object.assign(byId("progress"), { max: ids.length, value: answered });
  byId("count").textContent = `${answered} of ${ids.length}`;
  byId("summary").textContent = `${text} ` + (draft.head.unsaved === false
    ? "They are saved. Send that file to whoever sent you this page."
    : "Save your answers, and send that file to whoever sent you this page.");
  for (const button of all(".first-open")) button.disabled = answered === ids.length;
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

const goTo = (id) => turnTo(sheetOf.get(id), byId(id));

function goToFirstOpen() {
  const id = ids.find(isOpen);
  if (id) goTo(id);
}

function step(by, from) {
  const own = idsOn[current];
  const id = from ? ids[numberOf.get(from) - 1 + by] : own.at(by > 0 ? 0 : -1);
  if (!id) return;
  if (sheetOf.get(id) !== current) return goTo(id);
  byId(id).scrollIntoView({ block: "nearest" });
  byId(id).focus({ preventScroll: true });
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
function record(name, changes) {
  const before = changes.map(([id, fields]) => {
    const entry = draft.entry(id);
    return [id, Object.fromEntries(Object.keys(fields).map((field) => [field, entry[field]]))];
  });
  if (JSON.stringify(before) === JSON.stringify(changes)) return;
  undoSteps.push({ name, before, changes });
  write(changes);
}

// Shows a change without moving the question under the reader's finger.
function showInPlace(id) {
  const before = byId(id).getBoundingClientRect().top;
  show();
  scrollBy(0, byId(id).getBoundingClientRect().top - before);
}

function setMark(id, mark) {
  record(`your answer to ${numberOf.get(id)}`, [[id, { mark, accepted: false }]]);
  const before = standing;
  showInPlace(id);
  const reopened = ids.filter((other) => before.get(other).accepted && isOpen(other) && other !== id);
  const numbers = reopened.map((other) => numberOf.get(other)).join(", ");
  if (numbers) say(`This bears on what you had accepted. Open again: ${numbers}.`);
}

function acceptRest() {
  store.refresh();
  show();
  const own = idsOn[current];
  const rest = own.filter(isAcceptable);
  const title = titles[current];
  record(`accepting the rest of ${title}`, rest.map((id) => [id, { mark: schemaMark(id), accepted: true }]));
  show();
  const left = own.filter(isOpen);
  say(`Accepted ${rest.length} on ${title}.${left.length ? ` ${left.length} must have your own answer.` : ""}`);
  if (left.length) goTo(left[0]);
  else turnTo(current + 1);
}

function undo() {
  if (!undoSteps.length) return;
  const { name, before, changes } = undoSteps.pop();
  store.refresh();
  const untouched = ([id, fields]) => // by another tab, or by typing a limit
    Object.entries(fields).every(([field, value]) => String(draft.entry(id)[field]) === String(value));
  const back = before.filter((_, at) => untouched(changes[at]));
  write(back);
  say(back.length ? `Took back ${name}.` : "That answer has been changed since, and stays.");
  goTo(before[0][0]);
}

function openComment(id) {
  commenting.add(id);
  showQuestion(id);
  byId(id).querySelector("textarea").focus();
}

function onInput({ target }) {
  const id = target.closest("article").id;
  if (target.matches("[type=checkbox]")) {
    const ticked = all(":checked", byId(id)).map((box) => box.value);
    record(`a tick under ${numberOf.get(id)}`, [[id, { ticked }]]);
  } else if (target.matches("textarea")) {
    commenting.add(id);
    write([[id, { comment: target.value }]]);
  } else {
    write([[id, { limit: target.value }]]);
  }
  showInPlace(id);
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
  ask(`Saved ${counted(file.answers.length, "answer")}`, `Look for “${name}.json” among your downloads,`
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
  const textOf = (id) => `${numberOf.get(id)}. ${questions[id].asked.sentence}`;
  const found = ids.filter((id) => {
    const text = `${titles[sheetOf.get(id)]} ${textOf(id)} ${standing.get(id).comment}`.toLowerCase();
    return (!filter || standing.get(id).state === filter) && words.every((word) => text.includes(word));
  });
  byId("matches").textContent = counted(found.length, "question")
    + (found.length > MOST_FOUND ? `; the first ${MOST_FOUND} are listed` : "");
  byId("found").replaceChildren(...found.slice(0, MOST_FOUND).flatMap((id, at) => {
    const { state } = standing.get(id);
    const button = make("button", { textContent: textOf(id), className: state });
    button.append(make("small", { textContent: STATES[state] }));
    button.addEventListener("click", () => {
      byId("overview").close();
      goTo(id);
    });
    const first = sheetOf.get(id) !== sheetOf.get(found[at - 1]);
    return first ? [make("h3", { textContent: titles[sheetOf.get(id)] }), button] : [button];
  }));
}

function openOverview() {
  showOverview();
  byId("overview").showModal();
  settle();
}

// Events

const CLICKS = {
  "[data-mark]": (id, button) => setMark(id, button.dataset.mark),
  ".clear": (id) => {
    setMark(id, "");
    byId(id).focus({ preventScroll: true });
  },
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

function onKey(event) {
  const { target, ctrlKey, metaKey, altKey, shiftKey } = event;
  const [key, id] = [event.key?.toLowerCase(), target.closest("article")?.id];
  if (event.repeat && key === "enter" && target.matches("button")) return event.preventDefault();
  if (altKey || document.querySelector("dialog[open]")) return;
  const typing = target.matches("textarea, select, input:not([type=checkbox])");
  const mark = (name) => id && (() => setMark(id, name));
  const [down, up] = [() => step(1, id), () => step(-1, id)];
  const inSheet = target.closest(".sheet");
  let keys = {
    y: mark("yes"), n: mark("no"), u: mark("unsure"), delete: mark(""), c: id && (() => openComment(id)),
    j: down, k: up, arrowdown: inSheet && down, arrowup: id && up, o: goToFirstOpen, "/": openOverview,
  };
  if (ctrlKey || metaKey) keys = { s: save, z: !typing && !shiftKey && undo };
  else if (typing) keys = { escape: id && (() => byId(id).focus()) };
  if (!keys[key]) return;
  event.preventDefault();
  keys[key]();
}

document.addEventListener("click", ({ target }) => {
  const selector = Object.keys(CLICKS).find((each) => target.matches(each));
  CLICKS[selector]?.(target.closest("article")?.id, target);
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
addEventListener("beforeprint", () => ids.forEach(showQuestion));
addEventListener("beforeunload", (event) => {
  if (store.unkept.size && draft.head.unsaved) event.preventDefault();
});

store.refresh();
store.set("ormgrid probe", {}); // so that a browser which keeps nothing is known at once
remember();
document.body.classList.remove("paper");
byId("no-scripts").remove();
catchUp();
