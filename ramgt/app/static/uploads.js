// Copies dropped or chosen files to the server.
"use strict";

function say(text, tone) {
  notice = text ? { text, tone } : null;
  showState();
}

async function upload(named) {
  const files = named.filter(([name]) => !/(^|\/)(\.[^./]|~\$|__MACOSX\/)/.test(name));
  if (!files.length) return;
  const batch = crypto.randomUUID().replaceAll("-", "");
  // A manifest or a study file names the others, so none of them may be renamed.
  const exact = files.some(([name]) => /(^|\/)manifest\.json$|\.ya?ml$/i.test(name)) ? { exact: 1 } : {};
  for (const [index, [name, file]] of files.entries()) {
    say(`Copying file ${index + 1} of ${files.length} …`, "busy");
    try {
      const address = `upload/${batch}?${new URLSearchParams({ name, ...exact })}`;
      const answer = await fetch(address, { method: "PUT", body: file });
      if (!answer.ok) return say(await answer.text(), "bad");
    } catch {
      return say(`${name} could not be copied. It may be too large, or open in another program.`, "bad");
    }
  }
  say("Reading the files …", "busy");
  act({ do: "uploaded", batch });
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
