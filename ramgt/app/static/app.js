// Sends each control's action to Shiny, uploads files, and keeps the user's place on a redraw.
"use strict";

const byId = (id) => document.getElementById(id);

// Shiny keeps only the last value that an input gets in one tick, so actions go as a list.
let waiting = [];
let sentCount = 0;
function send(action) {
  sendTyping();
  if (waiting.push({ ...action, number: ++sentCount }) > 1) return;
  setTimeout(() => {
    Shiny.setInputValue("actions", waiting, { priority: "event" });
    waiting = [];
  });
}

function act(control, values = {}) {
  send({ ...JSON.parse(control.dataset.action), ...values });
}

let toReveal = null;
function pick(name, value) {
  toReveal = name === "pair" ? "cells" : "pairs";
  send({ do: "choose", name, value });
}

document.addEventListener("click", ({ target }) => {
  const point = target.closest("[data-pair]");
  const button = target.closest("button[data-action]");
  if (point) pick("pair", point.dataset.pair);
  if (!button) return;
  const { name, value } = JSON.parse(button.dataset.action);
  if (name === "pair" || name === "group") pick(name, value);
  else act(button);
});

// A form that the server drew before it got a value must not show the older one.
const sentValues = new Map();
const valueKey = (control) => (control.type === "checkbox" ? "checked" : "value");

function sendValue(control) {
  if (typing?.control.id === control.id) stopTyping();
  const value = control[valueKey(control)];
  act(control, { value });
  sentValues.set(control.id, { number: sentCount, value });
}

function restoreValues(form) {
  for (const [id, { number, value }] of sentValues) {
    if (number <= Number(form.dataset.lastAction)) sentValues.delete(id);
    else if (byId(id)) byId(id)[valueKey(byId(id))] = value;
  }
}

let typing = null;
function stopTyping() {
  clearTimeout(typing?.timer);
  typing = null;
}

function sendTyping() {
  if (typing) sendValue(typing.control);
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    upload([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = "";
  } else if (target.dataset.action) sendValue(target);
});

// Typing is saved after a pause as well, so that closing the tab loses none of it.
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.action || !JSON.parse(target.dataset.action).is_typed) return;
  if (typing?.control.id !== target.id) sendTyping();
  stopTyping();
  typing = { control: target, timer: setTimeout(sendTyping, 1000) };
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.target, Object.fromEntries(new FormData(event.target)));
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
  send({ do: "choose", name: "pair", value: (next || points[0]).dataset.pair });
});

function announce(text, tone = "busy") {
  byId("transfer").className = text ? `message ${tone}` : "";
  byId("transfer").textContent = text;
}

async function upload(named) {
  const files = named.filter(([name]) => !/(^|\/)(\.[^./]|~\$)/.test(name));
  if (!files.length) return;
  const batch = crypto.randomUUID().replaceAll("-", "");
  let refusal = "";
  for (const [index, [name, file]] of files.entries()) {
    announce(`Copying file ${index + 1} of ${files.length} …`);
    try {
      const address = `upload/${batch}?${new URLSearchParams({ name })}`;
      const answer = await fetch(address, { method: "PUT", body: file });
      if (!answer.ok) refusal = await answer.text();
    } catch {
      refusal = `${name} could not be copied. It may be too large, or open in another program.`;
    }
    if (refusal) break;
  }
  announce("");
  send({ do: "uploaded", batch, refusal });
}

async function filesIn(entry) {
  if (entry.isFile) {
    return [[entry.fullPath.slice(1), await new Promise((done) => entry.file(done))]];
  }
  const reader = entry.createReader();
  const found = [];
  for (let some; (some = await new Promise((done) => reader.readEntries(done))).length; ) {
    for (const inner of some) found.push(...(await filesIn(inner)));
  }
  return found;
}

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", async (event) => {
  document.body.classList.remove("dragging");
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  if (!items.length) return;
  event.preventDefault();
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesIn(entry) : [[file.name, file]];
  });
  upload((await Promise.all(found)).flat());
});

// A region is replaced as a whole. The focus, open sections and scrolling are carried over.
let shownPlace = null;
$(document).on("shiny:value", ({ target: region }) => {
  if (region.id === "form") sendTyping();
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const folds = [...region.querySelectorAll("summary")].map((s) => [s.id, s.parentNode.open]);
  const scrolls = [...region.querySelectorAll(".scroll")].map((s) => [s.id, s.scrollLeft, s.scrollTop]);
  new MutationObserver((_, observer) => {
    observer.disconnect();
    for (const [id, open] of folds) if (byId(id)) byId(id).parentNode.open = open;
    for (const [id, left, top] of scrolls) byId(id)?.scrollTo(left, top);
    if (region.id === "form") restoreValues(region.firstElementChild);
    if (focused) restoreFocus(focused);
    if (toReveal && region.querySelector(`#${toReveal}`)) {
      byId(toReveal).scrollIntoView({ block: "nearest" });
      toReveal = null;
    }
    if (region.id === "steps") enterStep(region.querySelector("ol").dataset);
  }).observe(region, { childList: true });
});

function restoreFocus(old) {
  const control = byId(old.id) || document.querySelector("main");
  if (old.matches("textarea, input:not([type])") && old.id && control.id === old.id) {
    control.value = old.value;
    control.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
  control.focus({ preventScroll: true });
}

function enterStep({ step, study }) {
  document.body.dataset.step = step;
  if (shownPlace && shownPlace !== step + study) {
    window.scrollTo(0, 0);
    setTimeout(() => document.querySelector("main").focus({ preventScroll: true }));
  }
  shownPlace = step + study;
}

$(document).on("shiny:disconnected", () =>
  announce("The page has lost its connection. Your changes are saved. Reload it, or start ramgt app again.", "bad"),
);
