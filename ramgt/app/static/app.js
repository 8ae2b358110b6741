// Makes the controls act, and shows each drawing that the server sends.
"use strict";

let toReveal = [];
let shownPlace = null;

function lead({ focus = [], ...changes }) {
  return inTurn(() => {
    notice = null;
    toReveal = changes.pair != null ? ["cells"] : changes.group != null ? ["pairs"] : focus;
    go(changes);
  });
}

document.addEventListener("click", (event) => {
  const control = event.target.closest("[data-pair], button, a[download], summary");
  if (!control || control.closest("#alerts") || !control.closest("header, main")) return;
  // By its second click, another control may have moved under a double click.
  const isRepeat = event.detail > 1 && !["undo", "redo"].includes(JSON.parse(control.dataset.action ?? "{}").do);
  if (isRepeat || (isOffline && !control.matches("summary"))) return event.preventDefault();
  if (control.matches("summary")) {
    own("folds")[control.parentNode.id] = !control.parentNode.open;
    tellView();
  } else if (control.matches("a")) {
    event.preventDefault();
    inTurn(() => download(control.href));
  } else if (control.dataset.pair) lead({ pair: control.dataset.pair });
  else if (control.dataset.go) lead(JSON.parse(control.dataset.go));
  else if (control.dataset.action) act(JSON.parse(control.dataset.action));
});

// The server refuses a file that is out of date. Asking first lets the page say why.
async function download(address) {
  const stop = new AbortController();
  const answer = await fetch(address, { signal: stop.signal });
  if (!answer.ok) return say(await answer.text(), "bad");
  stop.abort();
  element("a", { href: address, download: "" }).click();
}

let draftTimer = null;
function drafted(box) {
  own("drafts")[box.id] = box.value;
  const { form } = box;
  if (form?.dataset.label && choices().study) {
    const isFilled = [...new FormData(form).values()].some(Boolean);
    if (isFilled) own("lines")[form.id] = { label: form.dataset.label, step: choices().step };
    else delete own("lines")[form.id];
  }
  keep();
  draftTimer ??= setTimeout(() => ((draftTimer = null), tellView()), 200);
}

document.addEventListener("input", ({ target }) => {
  if ("draft" in target.dataset) drafted(target);
  if (!("typed" in target.dataset)) return;
  edited(target);
  saveSoon();
});

document.addEventListener("change", ({ target }) => {
  const action = JSON.parse(target.dataset.action ?? "null");
  if (target.type === "file") {
    upload([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = "";
  } else if (target.dataset.go) {
    lead({ ...JSON.parse(target.dataset.go), [target.name]: target.value });
  } else if (action?.do === "set_value") {
    if (!("typed" in target.dataset)) edited(target);
    saveEdits();
  } else if (action) act({ ...action, value: target.value }).then((answer) => answer?.error && showValues());
});

const submitted = new Set();
document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (submitted.has(form.id)) return;
  submitted.add(form.id);
  const study = choices().study ?? "";
  const drafts = Object.entries(own("drafts")).filter(([id]) => id.startsWith(`${form.id}-`) && !byId(id));
  const folded = form.dataset.label ? [] : drafts.map(([id, value]) => [id.slice(form.id.length + 1), value]);
  const answer = await act({ ...JSON.parse(form.dataset.action), ...Object.fromEntries([...folded, ...new FormData(form)]) });
  submitted.delete(form.id);
  if (answer && !("error" in answer) && form.dataset.label) clearLine(form.id, study);
});

// In a closed list an arrow key would apply every choice that it passes, so it opens the list.
document.addEventListener("keydown", (event) => {
  if (!event.key?.startsWith("Arrow") || event.altKey) return;
  if (!event.target.matches("select[data-action]") || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
});

document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.target.id !== "plot" || !step) return;
  event.preventDefault();
  const points = [...event.target.querySelectorAll("[data-pair]")];
  const next = points[points.findIndex((one) => one.classList.contains("picked")) + step];
  go({ pair: (next || points[0]).dataset.pair });
});

function show(drawing) {
  if (drawing.number !== viewsTold) return; // the tab has moved on, and another is on its way
  const focused = document.activeElement;
  const selection = [focused.selectionStart, focused.selectionEnd];
  shown = drawing;
  document.title = drawing.title;
  for (const part of ["header", "main"]) {
    morph(byId(part), Object.assign(document.createElement("template"), { innerHTML: drawing[part] }).content);
  }
  showValues();
  showState();
  if (!focused.isConnected) {
    const again = byId(focused.id) ?? byId("main");
    again.focus({ preventScroll: true });
    if (again.id === focused.id && selection[0] != null) again.setSelectionRange?.(...selection);
  }
  const place = `${choices().study} ${choices().step}`;
  if (shownPlace && shownPlace !== place) {
    window.scrollTo(0, 0);
    byId("main").focus({ preventScroll: true });
  }
  shownPlace = place;
  const sought = toReveal.map(byId).find(Boolean);
  if (!sought) return;
  toReveal = [];
  sought.scrollIntoView({ block: choices().show ? "center" : "nearest" });
  if (choices().show) (sought.querySelector("input, select") ?? sought).focus({ preventScroll: true });
}

Shiny.addCustomMessageHandler("drawing", show);
