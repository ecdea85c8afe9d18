// Rows of authors that can be added, moved and removed; and suggestions while typing.

import "./completing.js";

const COLUMNS = ["family", "given", "orcid", "affiliation", "kind"];

const cell = (row, column) => row.querySelector(`[name$="-${column}"]`);
const changed = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

function button(text, label, action) {
  const made = Object.assign(document.createElement("button"), { type: "button", textContent: text });
  made.className = "action small";
  if (label) made.ariaLabel = made.title = label;
  made.dataset.action = action;
  return made;
}

function fill(row, name) {
  for (const column of COLUMNS) cell(row, column).value = name[column] ?? "";
}

function addRow(list) {
  const last = [...list.querySelectorAll(".name")].at(-1);
  const row = last.cloneNode(true);
  fill(row, { kind: "person" });
  last.after(row);
  return row;
}

// Fills the rows with these names unless any has been typed, and says whether it did.
export function proposeNames(list, names) {
  const rows = [...list.querySelectorAll(".name")];
  if (!names.length || rows.some((row) => cell(row, "family").value)) return false;
  names.forEach((name, place) => fill(rows[place] ?? addRow(list), name));
  return true;
}

for (const list of document.querySelectorAll(".names")) {
  for (const row of list.querySelectorAll(".name")) {
    const tools = Object.assign(document.createElement("span"), { className: "tools" });
    tools.append(button("↑", list.dataset.up, "up"), button("×", list.dataset.remove, "remove"));
    row.append(tools);
  }
  list.append(button(list.dataset.add, "", "add"));
  list.addEventListener("click", ({ target }) => {
    const row = target.closest(".name");
    if (target.dataset.action === "add") {
      cell(addRow(list), "family").focus();
    } else if (target.dataset.action === "up") {
      row.previousElementSibling?.before(row);
      target.focus();
      changed(list);
    } else if (target.dataset.action === "remove") {
      if (list.querySelectorAll(".name").length === 1) addRow(list);
      row.remove();
      list.lastElementChild.focus();
      changed(list);
    }
  });
}

for (const form of document.querySelectorAll("form[data-suggestions]")) {
  const options = Object.assign(document.createElement("datalist"), { id: "suggestions" });
  form.append(options);
  let offered = [];
  let timer;

  const labelOf = (found) => [found.value, found.orcid, found.affiliation].filter(Boolean).join(" · ");

  async function suggest(input) {
    const asked = new URLSearchParams({ field: input.dataset.suggest, q: input.value });
    const reply = await fetch(`${form.dataset.suggestions}?${asked}`).then((r) => r.json()).catch(() => null);
    if (!reply || document.activeElement !== input) return;
    offered = reply.suggestions;
    options.replaceChildren(...offered.map((found) => new Option("", labelOf(found))));
    input.setAttribute("list", options.id);
  }

  form.addEventListener("input", ({ target }) => {
    if (!target.dataset.suggest) return;
    clearTimeout(timer);
    const chosen = offered.find((found) => found.family && labelOf(found) === target.value);
    if (chosen && target.closest(".name")) fill(target.closest(".name"), chosen);
    else timer = setTimeout(suggest, 150, target);
  });
}
