"use strict";
const { header, topics } = JSON.parse(document.getElementById("data").textContent);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const sheets = all(".sheet");
const questions = all("article");
const titles = all("#sheets option").map((option) => option.textContent);

// Question ids outlive changes to the model, so a newer page finds the earlier answers.
const storageKey = `ormgrid answers: ${header.model}`;
const state = { author: "", sheet: "", answers: {} };
try {
  Object.assign(state, JSON.parse(localStorage.getItem(storageKey)));
} catch {
  byId("not-kept").hidden = false;
}

const answerOf = (question) => state.answers[question.id] ?? {};
const verdictOf = (question) => answerOf(question).can_happen ?? null;
const isAnswered = (question) => verdictOf(question) !== null || !!answerOf(question).comment?.trim();
const openIn = (sheet) => all("article", sheet).filter((question) => !isAnswered(question));

function keep() {
  try {
    localStorage.setItem(storageKey, JSON.stringify(state));
  } catch {
    byId("not-kept").hidden = false;
  }
  showProgress();
}

function change(question, fields) {
  state.answers[question.id] = { ...answerOf(question), ...fields };
  showMarks(question);
}

function showMarks(question) {
  const verdict = verdictOf(question);
  question.classList.toggle("answered", isAnswered(question));
  question.querySelector(".yes").setAttribute("aria-pressed", verdict === true);
  question.querySelector(".no").setAttribute("aria-pressed", verdict === false);
  for (const parts of all(".parts", question)) parts.hidden = verdict !== false;
  for (const limit of all(".limit", question)) limit.hidden = verdict !== true;
}

function acceptText(sheet) {
  const open = openIn(sheet);
  const can = open.filter((question) => question.matches(".allowed")).length;
  const cannot = open.length - can;
  const parts = [can && `${can} can happen`, cannot && `${cannot} can't`].filter(Boolean);
  return open.length ? `Accept the rest: ${parts.join(", ")} · Next sheet` : "Next sheet";
}

function showProgress() {
  sheets.slice(0, -1).forEach((sheet, at) => {
    const open = openIn(sheet).length;
    byId("sheets").options[at].textContent = `${titles[at]} (${open ? `${open} open` : "done"})`;
    sheet.querySelector(".accept").textContent = acceptText(sheet);
  });
  const answered = questions.filter(isAnswered).length;
  Object.assign(byId("progress"), { max: questions.length, value: answered });
  byId("summary").textContent = `You have answered ${answered} of ${questions.length} questions. `
    + "Save your answers, and send that file to whoever sent you this page.";
}

function turnTo(at) {
  sheets.forEach((sheet, other) => { sheet.hidden = other !== at; });
  byId("sheets").selectedIndex = at;
  state.sheet = titles[at];
  keep();
}

function goTo(at) {
  turnTo(at);
  const heading = sheets[at].querySelector("h2");
  heading.scrollIntoView();
  heading.focus();
}

function given(question) {
  const { with_the_rest = false, ticked = [], at_most = null, comment = "" } = answerOf(question);
  const can_happen = verdictOf(question);
  return {
    ...topics[question.id],
    can_happen,
    with_the_rest,
    ticked: can_happen === false ? ticked : [],
    at_most: can_happen === true ? at_most : null,
    comment: comment.trim(),
  };
}

function save() {
  const answers = questions.filter(isAnswered).map(given);
  const text = JSON.stringify({ ...header, author: state.author, answers }, null, 1);
  const name = [header.model, "answers", state.author.trim()].filter(Boolean).join(" ");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([`${text}\n`], { type: "application/json" }));
  link.download = `${name}.json`;
  link.click();
}

for (const question of questions) {
  const { ticked = [], at_most = null, comment = "" } = answerOf(question);
  const boxes = all(".parts input", question);
  const [limit] = all(".limit input", question);
  const field = question.querySelector("textarea");
  for (const box of boxes) box.checked = ticked.includes(box.value);
  if (limit) limit.value = at_most ?? "";
  Object.assign(field, { value: comment, hidden: !comment });
  showMarks(question);

  for (const [selector, verdict] of [[".yes", true], [".no", false]]) {
    question.querySelector(selector).addEventListener("click", () => {
      const can_happen = verdictOf(question) === verdict ? null : verdict;
      change(question, { can_happen, with_the_rest: false });
      keep();
    });
  }
  question.querySelector(".write").addEventListener("click", () => {
    field.hidden = !field.hidden && !field.value;
    field.focus();
  });
  question.addEventListener("input", () => {
    const most = Number(limit?.value);
    change(question, {
      ticked: boxes.filter((box) => box.checked).map((box) => box.value),
      at_most: Number.isInteger(most) && most >= 2 && most <= 1e9 ? most : null,
      comment: field.value,
    });
    keep();
  });
}

all(".accept").forEach((button, at) => button.addEventListener("click", () => {
  for (const question of openIn(sheets[at])) {
    change(question, { can_happen: question.matches(".allowed"), with_the_rest: true });
  }
  goTo(at + 1);
}));
for (const button of all(".save")) button.addEventListener("click", save);
byId("sheets").addEventListener("change", (event) => goTo(event.target.selectedIndex));
byId("author").value = state.author;
byId("author").addEventListener("input", (event) => {
  state.author = event.target.value;
  keep();
});
turnTo(Math.max(titles.indexOf(state.sheet), 0));
