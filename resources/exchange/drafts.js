"use strict";
// What the browser keeps. A draft is one person's answers to one page. Each answer has a key of
// its own, so that a tab writes only what was changed in it.
const { header, pageId, most, questions } = JSON.parse(document.getElementById("data").textContent);

const store = {
  values: new Map(),
  unkept: new Set(), // the keys that the browser refused; they live in this tab only

  take(key, text) {
    if (!key?.startsWith("ormgrid ") || text === null || this.unkept.has(key)) return;
    try {
      this.values.set(key, JSON.parse(text) ?? {});
    } catch {} // not written by a page of questions
  },

  // Takes in what other tabs have written.
  refresh() {
    try {
      for (const [key, text] of Object.entries(localStorage)) this.take(key, text);
    } catch {} // the first write tells the reader
  },

  set(key, value) {
    this.values.set(key, value);
    try {
      localStorage.setItem(key, JSON.stringify(value));
      this.unkept.delete(key);
    } catch {
      this.unkept.add(key);
    }
  },
};

class Draft {
  static KEY = "ormgrid draft ";

  constructor(id = crypto.getRandomValues(new Uint32Array(2)).join("-")) {
    this.id = id;
    this.key = Draft.KEY + id;
  }

  // Its page, model and author; when it was changed; and answers to questions of other pages.
  get head() {
    return { author: "", others: [], ...store.values.get(this.key) };
  }

  describe(fields) {
    store.set(this.key, { ...this.head, pageId, model: header.model, time: Date.now(), ...fields });
  }

  // A mark (yes, no or unsure), whether it was accepted with the rest, ticks, a limit, a comment;
  // whether its table is unticked, and whether the rule that it leads to is not the reason.
  entry(id) {
    const blank = { mark: "", accepted: false, ticked: [], limit: "", comment: "", apart: false, otherReason: false };
    return { ...blank, ...store.values.get(`${this.key}/${id}`) };
  }

  change(changes) {
    for (const [id, fields] of changes) store.set(`${this.key}/${id}`, { ...this.entry(id), ...fields });
    this.describe({ unsaved: true });
  }

  // The entries that say anything, by question.
  get entries() {
    const start = `${this.key}/`;
    const own = [...store.values.keys()].filter((key) => key.startsWith(start));
    const ids = own.map((key) => key.slice(start.length));
    return ids.map((id) => [id, this.entry(id)]).filter(([, entry]) => saysAnything(entry));
  }
}

const saysAnything = ({ mark, limit, comment }) => !!(mark || limit.trim() || comment.trim());

// The entry for an answer as a file has it.
function entryOf({ can_happen, with_the_rest, ticked, at_most, comment, as_shown, follow_up }) {
  return {
    mark: { true: "yes", false: "no" }[can_happen] ?? "",
    accepted: !!with_the_rest && !ticked?.length && !at_most,
    ticked: ticked ?? [],
    limit: String(at_most ?? ""),
    comment: comment ?? "",
    otherReason: !!as_shown && !follow_up,
  };
}

// The progress in this browser that has answers to this page's questions, this page's own first.
// A name proves neither the same model nor the same person, so the reader must choose.
function progressFound() {
  const found = [];
  for (const [key, head] of store.values) {
    if (!key.startsWith(Draft.KEY) || key.includes("/") || head.model !== header.model) continue;
    const draft = new Draft(key.slice(Draft.KEY.length));
    found.push({ ...draft.head, entries: draft.entries, own: head.pageId === pageId && draft });
  }
  const early = store.values.get(`ormgrid answers: ${header.model}`); // as release 0.1 keeps it
  if (early?.answers) {
    const entries = Object.entries(early.answers).map(([id, answer]) => [id, entryOf(answer)]);
    found.push({ author: early.author, entries: entries.filter(([, entry]) => saysAnything(entry)) });
  }
  return found
    .map((each) => ({ ...each, fitting: each.entries.filter(([id]) => id in questions) }))
    .filter((each) => each.fitting.length)
    .sort((a, b) => !!b.own - !!a.own || (b.time ?? 0) - (a.time ?? 0));
}
