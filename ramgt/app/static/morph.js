// Changes what is on the page into a new drawing. Whatever stays keeps its focus and scrolling.
"use strict";

const byId = (id) => document.getElementById(id);

// An element without an id is known by the first one inside it.
const idOf = (node) => node.id || node.querySelector?.("[id]")?.id || "";
const keyOf = (node) => `${node.nodeName} ${node.id ? "" : "round "}${idOf(node)}`;

function morph(parent, drawn) {
  let old = parent.firstChild;
  for (const fresh of [...drawn.childNodes]) {
    let match = old;
    const key = keyOf(fresh);
    if (idOf(fresh)) while (match && keyOf(match) !== key) match = match.nextSibling;
    if (!match || keyOf(match) !== key) {
      parent.insertBefore(fresh, old);
      continue;
    }
    while (old !== match) old = removed(old);
    update(match, fresh);
    old = match.nextSibling;
  }
  while (old) old = removed(old);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function update(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.data = fresh.data);
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  morph(old, fresh);
}
