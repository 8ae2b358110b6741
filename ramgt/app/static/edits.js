// Sends actions to the server in order, and holds on to typed text until it is known to be saved.
"use strict";

const SAVE_EVERY = 300; // milliseconds, while typing goes on
const LARGEST_KEEPALIVE = 20000; // characters; browsers allow 64 kB in all

let shown = { revision: null, count: -1 };
let notice = null;
let isOffline = false;
let queue = Promise.resolve();
let waiting = 0;

const valueOf = (box) => (box.type === "checkbox" ? box.checked : box.value);
const unsaved = () => Object.values(kept.edits).flatMap(Object.values).filter((edit) => !edit.isSaved);

function inTurn(work) {
  saveEdits();
  return enqueue(work);
}

function enqueue(work) {
  waiting++;
  queue = queue.then(work).catch(console.error).finally(() => (waiting--, showState()));
  showState();
  return queue;
}

async function post(action, view) {
  const body = JSON.stringify({ action, view: { tab, ...view } });
  try {
    const answer = await fetch("act", { method: "POST", body, keepalive: body.length < LARGEST_KEEPALIVE });
    if (answer.ok) return await answer.json();
  } catch {}
  isOffline = true;
  return { error: "", isLost: true };
}

// Resolves with the server's answer.
function act(action, revision = shown.revision) {
  const view = { choices: choices(), revision };
  return inTurn(async () => {
    const answer = await post(action, view);
    const text = answer.error || answer.notice;
    notice = text ? { text, tone: answer.error ? "bad" : "good" } : null;
    if (answer.reveal) toReveal = answer.reveal;
    if (answer.go) go(answer.go);
    return answer;
  });
}

// An edit remembers the revision that its box showed, so the server can tell if it is overtaken.
function edited(box) {
  const edit = (own("edits")[box.id] ??= { tab, revision: shown.revision });
  Object.assign(edit, { action: JSON.parse(box.dataset.action), study: choices().study, id: box.id });
  Object.assign(edit, { label: box.dataset.label, value: valueOf(box), isSaved: false, isDue: true });
  edit.isTyped = "typed" in box.dataset;
  keep();
  showState();
}

let timer = null;
const saveSoon = () => (timer ??= setTimeout(saveEdits, SAVE_EVERY));

function saveEdits() {
  clearTimeout(timer);
  timer = null;
  for (const edit of unsaved().filter((one) => one.isDue && !one.isConflict)) {
    edit.isDue = false;
    enqueue(() => save(edit));
  }
}

async function save(edit) {
  const { value, revision, study, tab } = edit;
  const answer = await post({ ...edit.action, value }, { choices: { study }, revision, tab });
  if (answer.isLost) return;
  if (answer.error && edit.isTyped) {
    Object.assign(edit, { error: answer.error, isConflict: answer.is_conflict });
  } else if (answer.error) {
    notice = { text: `${answer.error} Your change was not saved.`, tone: "bad" };
    forget(edit);
  } else {
    Object.assign(edit, { isSaved: edit.value === value, error: null, count: answer.count, shown: answer.shown });
  }
  keep();
  showValues();
}

function forget(edit) {
  delete kept.edits[edit.study ?? ""][edit.id];
  keep();
}

function drawnValue(box) {
  if (box.type === "checkbox") return box.defaultChecked;
  if (!box.options) return box.defaultValue;
  return [...box.options].find((option) => option.defaultSelected)?.value ?? "";
}

// A box shows the study, unless it holds something newer or is still being typed in.
function showValues() {
  for (const box of document.querySelectorAll("main :is(input:not([type=file]), select, textarea)")) {
    const edit = own("edits")[box.id];
    let value = own("drafts")[box.id] ?? drawnValue(box);
    const isEcho = box === document.activeElement && edit?.isTyped && edit.shown === value;
    if (edit && (!edit.isSaved || shown.count < edit.count || isEcho)) value = edit.value;
    if (box.type === "checkbox") box.checked = value;
    else if (box.value !== value) box.value = value;
    if (edit?.isSaved && shown.count >= edit.count) {
      if (isEcho) edit.revision = shown.revision;
      else forget(edit);
    }
    if (isOffline) box[box.options || box.type === "checkbox" ? "disabled" : "readOnly"] = true;
  }
}

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

const message = (tone, ...content) => element("div", { className: `message ${tone}` }, ...content);
const choice = (id, text, onclick) => element("button", { id, type: "button", className: "small", onclick }, text);

function refused(edit) {
  const retry = () => {
    Object.assign(edit, { revision: null, isConflict: false, error: null, isDue: true });
    saveEdits();
  };
  const giveUp = () => (forget(edit), showValues(), showState());
  const said = edit.isConflict ? edit.error : `${edit.label}: ${edit.error}`;
  return message(
    "bad",
    `${said} What you typed here is not saved.`,
    choice(`retry-${edit.id}`, edit.isConflict ? "Save mine instead" : "Try again", retry),
    choice(`drop-${edit.id}`, "Show the saved text", giveUp),
  );
}

function offline() {
  const lost = unsaved().map((edit) => element("p", {}, `Not saved, ${edit.label ?? "a choice"}: ${edit.value}`));
  return message(
    "bad",
    "This page has lost its connection, and can save nothing. If ramgt app was stopped, start it again and " +
      "open the new address that it prints.",
    choice("reconnect", "Try again", reconnect),
    ...lost,
  );
}

// After a restart this address is refused, so the page is reloaded only if it still answers.
async function reconnect() {
  const answer = await fetch("static/app.css").catch(() => null);
  if (answer?.ok) location.reload();
}

function halfEntered() {
  const lines = Object.entries(own("lines")).filter(([id, { step }]) => !byId(id) && step !== choices().step);
  return lines.map(([id, { label, step }]) =>
    message(
      "warn",
      `A line is filled in, but you have not pressed “${label}”.`,
      choice(`show-${id}`, "Show it", () => go({ step: step ?? null })),
      choice(`drop-${id}`, "Discard it", () => clearLine(id)),
    ),
  );
}

function clearLine(id, study) {
  for (const name of Object.keys(own("drafts", study))) if (name.startsWith(id)) delete own("drafts", study)[name];
  delete own("lines", study)[id];
  tellView();
  showValues();
  showState();
}

function showState() {
  const stuck = unsaved().filter((edit) => edit.error);
  const said = notice ? [message(notice.tone, notice.text)] : [];
  morph(byId("alerts"), element("div", {}, ...(isOffline ? [offline()] : [...stuck.map(refused), ...said, ...halfEntered()])));
  const state = isOffline || stuck.length ? "Not saved" : waiting || unsaved().length ? "Saving …" : "Saved";
  if (byId("saved") && byId("saved").textContent !== state) byId("saved").textContent = state;
  document.body.classList.toggle("offline", isOffline);
}

// A closing tab cannot wait for its turn. Its last requests are still delivered.
function saveAtOnce() {
  for (const { action, value, revision, study, tab } of unsaved().filter((edit) => !edit.isConflict)) {
    post({ ...action, value }, { choices: { study }, revision, tab });
  }
}

addEventListener("pagehide", saveAtOnce);
document.addEventListener("visibilitychange", saveEdits);
addEventListener("beforeunload", (event) => {
  const isAtRisk = (edit) => edit.error || isOffline || String(edit.value).length >= LARGEST_KEEPALIVE;
  if (unsaved().some(isAtRisk)) event.preventDefault();
});

// What was unsaved at a reload is sent again. The rest is on the server.
for (const edit of Object.values(kept.edits).flatMap(Object.values)) {
  if (edit.isSaved) forget(edit);
  else edit.isDue = true;
}
$(document).on("shiny:sessioninitialized", saveEdits);
$(document).on("shiny:disconnected", () => {
  isOffline = true;
  showValues();
  showState();
});
