// What this tab is looking at. The study and the step are in its address, so Back and reload work.
"use strict";

const IN_ADDRESS = ["study", "step", "table", "audited", "assumed"];
const tab = crypto.randomUUID();

// What outlasts a reload. The browser forgets it with the tab.
const kept = { drafts: {}, lines: {}, folds: {}, edits: {}, ...JSON.parse(sessionStorage.getItem("ramgt")) };
const keep = () => sessionStorage.setItem("ramgt", JSON.stringify(kept));

const choices = () => ({ ...history.state, ...Object.fromEntries(new URLSearchParams(location.hash.slice(1))) });
const own = (part, study = choices().study ?? "") => (kept[part][study] ??= {});

let viewsTold = 0;
function tellView() {
  const view = { choices: choices(), drafts: own("drafts"), folds: own("folds"), number: ++viewsTold };
  if (window.Shiny?.shinyapp?.isConnected()) Shiny.setInputValue("view", view, { priority: "event" });
  keep();
}

// Another study starts afresh. A value of null removes a choice.
function go(changes) {
  const before = choices();
  const isElsewhere = "study" in changes && changes.study !== before.study;
  const all = Object.entries({ ...(isElsewhere ? {} : before), show: null, ...changes });
  const set = all.filter(([, value]) => value !== null && value !== "").map(([k, v]) => [k, String(v)]);
  const address = `#${new URLSearchParams(IN_ADDRESS.flatMap((name) => set.filter(([k]) => k === name)))}`;
  const state = Object.fromEntries(set.filter(([name]) => !IN_ADDRESS.includes(name)));
  history[address === (location.hash || "#") ? "replaceState" : "pushState"](state, "", address);
  if (changes.show) for (const [id, isOpen] of Object.entries(own("folds"))) if (!isOpen) delete own("folds")[id];
  tellView();
}

addEventListener("popstate", tellView);
$(document).on("shiny:sessioninitialized", tellView);
