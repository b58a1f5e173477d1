"use strict";
// What the entries of a draft amount to, and the answers file.
const ids = Object.keys(questions);
const LIMIT_AS_TYPED = /\n?Limit as typed: “(.*)”$/;

const schemaMark = (id) => ({ true: "yes", false: "no" })[questions[id].allowed];

// By question: its entry; the question whose answer puts the schema's verdict on it in doubt; and
// its state: open, accepted, yes, no, unsure or comment. What was accepted is open while in doubt,
// whichever came first.
function standings(draft) {
  const all = new Map(ids.map((id) => [id, draft.entry(id)]));
  for (const [id, each] of all) Object.assign(each, followUps(id, all));
  const reached = new Set([...all.values()].flatMap((each) => each.following));
  for (const [id, each] of all) { // an answer to a follow-up goes when the question does
    if (questions[id].asked.follow_up && !reached.has(id)) each.mark = "";
  }
  for (const [id, { mark, accepted, ticked, comment }] of all) {
    const differs = mark ? !accepted && mark !== schemaMark(id) : comment.trim();
    if (!differs) continue;
    const ticks = mark === "no" ? ticked : [];
    for (const [other, parts] of Object.entries(questions[id].doubts ?? {})) {
      const reached = parts === true || (ticks.length && ticks.every((part) => parts.includes(part)));
      if (reached) all.get(other).doubt ??= id;
    }
  }
  const refusals = refusalsIn(all);
  if (refusals.some((refusal) => refusal.mark)) {
    for (const [id, each] of all) {
      const { allowed, instance } = questions[id];
      if (allowed && instance) each.doubt ??= markAgainst(instance, refusals.filter((r) => r.id !== id));
    }
  }
  for (const [id, each] of all) {
    if (each.accepted && (each.doubt || each.mark !== schemaMark(id))) {
      Object.assign(each, { mark: "", accepted: false });
    }
    each.state = each.accepted ? "accepted" : each.mark || (each.comment.trim() ? "comment" : "open");
  }
  return all;
}

// The follow-ups that the marks so far lead to under a question, and the rule at their end.
function followUps(id, all) {
  const { mark, accepted, ticked } = all.get(id);
  const { steps = {} } = questions[id];
  const following = [];
  let step = mark === "no" && !accepted && (steps[""] ?? steps[[...ticked].sort().join("\n")]);
  for (; step?.id; step = step[all.get(step.id).mark]) following.push(step.id);
  return { following, rule: step?.rule ?? "" };
}

// What no instance can be, by the marks and by the schema: pairs of a role or type, and whether
// the instance is in it. `mark` is the question, if its mark differs from the schema's.
function refusalsIn(all) {
  return [...all].flatMap(([id, { mark, accepted, ticked }]) => {
    const { allowed, instance } = questions[id];
    if (!instance || ((!accepted && mark) || schemaMark(id)) !== "no") return [];
    const { has, lacks, parts } = instance;
    const tooFew = ticked.length < (lacks.length ? 1 : 2);
    const spared = Object.keys(parts).filter((part) => !tooFew && !ticked.includes(part));
    const isMeant = (name) => !spared.some((part) => parts[part] === name);
    const claims = [...has.map((name) => [name, true]), ...lacks.map((name) => [name, false])];
    return [{ id, mark: allowed ? id : undefined, claims: claims.filter(([name]) => isMeant(name)) }];
  });
}

// A question whose mark, with other refusals, leaves no room for an instance. Where an instance is
// all of a refusal but one thing, it is not that thing, which may bring a further refusal to bear.
function markAgainst({ has, lacks }, refusals) {
  const known = new Map([...has.map((name) => [name, { is: true }]), ...lacks.map((name) => [name, { is: false }])]);
  for (let size = 0; size < known.size;) {
    size = known.size;
    for (const { mark, claims } of refusals) {
      if (claims.some(([name, is]) => known.get(name)?.is === !is)) continue;
      const open = claims.filter(([name]) => !known.has(name));
      const because = mark ?? claims.map(([name]) => known.get(name)?.because).find(Boolean);
      if (!open.length && because) return because;
      if (open.length === 1) known.set(open[0][0], { is: !open[0][1], because });
    }
  }
}

// The number that a typed limit surely means, or else why it is not saved as one.
function readLimit({ limit, mark }) {
  const text = limit.normalize("NFKC").trim();
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (!text) return {};
  if (mark === "yes" && number >= 2 && number <= most) return { number };
  let fault = "Write a whole number in digits alone, such as 3 or 10000.";
  if (mark !== "yes") fault = "A limit goes with “Can happen”.";
  else if (number < 2) fault = `If it is at most ${number}, the answer is “Can't happen”.`;
  else if (number > most) fault = "That is too large for a limit.";
  return { fault: `${fault} As it stands, “${limit.trim()}” is saved as a comment.` };
}

function given(id, standing) {
  const { mark, accepted, ticked, limit, comment, otherReason } = standing;
  const { number = null, fault } = readLimit(standing);
  return {
    as_shown: mark === "no" && otherReason,
    ...questions[id].asked,
    can_happen: { yes: true, no: false }[mark] ?? null,
    with_the_rest: accepted,
    ticked: mark === "no" ? ticked : [],
    at_most: number,
    comment: [comment.trim(), fault && `Limit as typed: “${limit.trim()}”`].filter(Boolean).join("\n"),
  };
}

function answersFile(draft) {
  const said = [...standings(draft)].filter(([, standing]) => saysAnything(standing));
  const answers = [...said.map(([id, standing]) => given(id, standing)), ...draft.head.others];
  return { ...header, author: draft.head.author.trim(), answers };
}

const sortedFields = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

// What an answer is about, as a text. One from version 1 has three fields for its situation.
const situationKey = ({ situation, kind, subjects, detail = "" }) =>
  JSON.stringify(situation ?? [kind, subjects, detail], sortedFields);

const idsByKey = new Map(ids.flatMap((id) =>
  [questions[id].asked, questions[id].version1].map((named) => [situationKey(named), id])));

// The question on this page that an answer is to, if any.
const questionOf = (answer) => idsByKey.get(situationKey(answer));

function isAnswer(answer) {
  const isText = (value) => typeof value === "string";
  const { situation, sentence, can_happen, ticked = [], at_most, comment = "" } = answer ?? {};
  const { kind, subjects } = situation ? { ...situation, subjects: [] } : answer ?? {};
  return [subjects, ticked].every((list) => Array.isArray(list) && list.every(isText))
    && [kind, sentence, comment].every(isText)
    && typeof (can_happen ?? true) === "boolean" && Number.isInteger(at_most ?? 0);
}

// A file's author, its entries for this page, and its other answers. Throws what is wrong with it.
function readAnswersFile(text) {
  let file = null;
  try {
    file = JSON.parse(text);
  } catch {}
  if (file?.ormgrid_answers > header.ormgrid_answers) throw new Error("A newer page wrote it.");
  if (!file?.ormgrid_answers || !Array.isArray(file.answers) || !file.answers.every(isAnswer)) {
    throw new Error("It is damaged, or it is not a file that “Save answers” wrote.");
  }
  const [entries, others] = [[], []];
  for (const answer of file.answers) {
    const [id, entry] = [questionOf(answer), entryOf(answer)];
    if (!saysAnything(entry)) entry.mark = "unsure";
    entry.limit ||= entry.comment.match(LIMIT_AS_TYPED)?.[1] ?? "";
    entry.comment = entry.comment.replace(LIMIT_AS_TYPED, "");
    if (id) entries.push([id, entry]);
    else others.push(answer);
  }
  if (!entries.length) throw new Error("It has no answer to any question on this page.");
  return { author: String(file.author ?? "").trim(), model: file.model, entries, others };
}

// Adds a file's answers to a draft. Returns how many differ from the draft's own, which stay.
function merge(draft, { entries, others }) {
  let differing = 0;
  draft.change(entries.map(([id, theirs]) => {
    const ours = draft.entry(id);
    const judged = ours.mark && !ours.accepted;
    const clashes = [
      judged && theirs.mark && !theirs.accepted && theirs.mark !== ours.mark,
      ours.ticked.length && theirs.ticked.length && String(ours.ticked) !== String(theirs.ticked),
      ours.limit && theirs.limit && ours.limit !== theirs.limit,
    ];
    differing += clashes.some(Boolean);
    const { mark, accepted, otherReason } = judged || !theirs.mark ? ours : theirs;
    const [longer, shorter] = [ours.comment, theirs.comment].sort((a, b) => b.length - a.length);
    return [id, {
      mark,
      accepted,
      otherReason,
      ticked: ours.ticked.length ? ours.ticked : theirs.ticked,
      limit: ours.limit || theirs.limit,
      comment: longer.includes(shorter) ? longer : `${ours.comment}\n${theirs.comment}`,
    }];
  }));
  const kept = new Map([...others, ...draft.head.others].map((other) => [situationKey(other), other]));
  draft.describe({ others: [...kept.values()] });
  return differing;
}
