// The deposit form: it saves itself, and sends files as soon as they are chosen.
// Without this script the form still works, by its buttons.

import { proposeNames } from "./names.js";
import { Refused, upload } from "./uploads.js";

const SAVE_AFTER_MS = 800;

const form = document.getElementById("deposit");
const words = form.dataset;
const status = document.getElementById("saving");
const chooser = document.getElementById("files");
let uploadsUrl = words.uploads;
let saving = Promise.resolve();
let uploading = Promise.resolve();
let timer = null;
let isLeaving = false;

async function post(options) {
  const body = new URLSearchParams([...new FormData(form)].filter(([name]) => name !== "files"));
  body.set("action", "autosave");
  // form.action is the buttons of that name.
  const response = await fetch(form.getAttribute("action"), { method: "POST", body, ...options });
  if (response.status >= 500) throw new Error("unreachable");
  const reply = await response.json().catch(() => ({ problem: words.refused }));
  if (reply.problem) throw new Refused(reply.problem);
  form.setAttribute("action", reply.url);
  history.replaceState(null, "", reply.url);
  uploadsUrl = reply.uploads;
}

// One at a time, because the first creates the draft that the others change.
function save() {
  clearTimeout(timer);
  timer = null;
  const attempt = saving.then(() => post());
  saving = attempt.then(
    () => (status.textContent = words.saved),
    (error) => {
      status.textContent = error instanceof Refused ? error.message : words.unsaved;
      if (!(error instanceof Refused)) saveSoon(5000);
    },
  );
  return attempt;
}

function saveSoon(delay = SAVE_AFTER_MS) {
  if (!("autosave" in words) || isLeaving) return;
  clearTimeout(timer);
  timer = setTimeout(() => save().catch(() => {}), delay);
}

form.addEventListener("input", ({ target }) => {
  if (target === chooser) return;
  status.textContent = "";
  saveSoon();
});

// Another type may have other fields.
form.elements.type.addEventListener("change", ({ target }) => {
  if ("reshapes" in target.dataset && "autosave" in words) form.requestSubmit(form.querySelector("[value=reshape]"));
});

addEventListener("pagehide", () => {
  if (timer !== null && !isLeaving) post({ keepalive: true }).catch(() => {});
});

// A button waits for the uploads, so that nothing is sent without its files.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isLeaving) return;
  const { name, value } = event.submitter;
  const allArrived = await uploading;
  uploading = Promise.resolve();
  if (isLeaving) return;
  if (allArrived === false) return document.getElementById("transfers").scrollIntoView();
  isLeaving = true;
  clearTimeout(timer);
  await saving;
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  HTMLFormElement.prototype.submit.call(form);
});

function transferRow(file) {
  const list = document.getElementById("transfers");
  [...list.children].find((row) => row.dataset.name === file.name)?.remove();
  const [row, name, note, bar] = ["li", "span", "small", "progress"].map((tag) => document.createElement(tag));
  row.dataset.name = name.textContent = bar.ariaLabel = file.name;
  Object.assign(bar, { max: file.size || 1, value: 0 });
  row.append(name, note, bar);
  list.append(row);
  return { row, note, bar };
}

function propose({ title, creators = [] }) {
  const field = form.elements.title;
  const setsTitle = Boolean(title) && !field.value;
  if (setsTitle) field.value = title;
  if (proposeNames(form.querySelector(".names"), creators) || setsTitle) {
    Object.assign(document.getElementById("proposal"), { hidden: false, textContent: words.proposed });
    saveSoon();
  }
}

async function send(file, { row, note, bar }) {
  // Saved first, so that the file gets the readers and the authority that the form shows.
  const address = async () => ("autosave" in words && (await save()), uploadsUrl);
  try {
    const reply = await upload(file, address, form.elements.csrfmiddlewaretoken.value, {
      onProgress: (sent) => {
        bar.value = sent;
        note.textContent = sent < file.size ? "" : words.storing;
      },
      onRetry: () => (note.textContent = words.retrying),
    });
    document.getElementById("attached").innerHTML = reply.files;
    row.remove();
    propose(reply);
    return true;
  } catch (error) {
    bar.remove();
    row.className = "errorlist";
    row.firstChild.textContent = error.message || `${file.name}: ${words.refused}`;
    return false;
  }
}

function sendChosen() {
  for (const file of [...chooser.files]) {
    const shown = transferRow(file);
    uploading = uploading.then(async (before) => (await send(file, shown)) && before !== false);
  }
  chooser.value = "";
}

// On a slow line, a file may be chosen and a title typed before this script arrives.
if (chooser) {
  chooser.addEventListener("change", sendChosen);
  sendChosen();
}
const isTypedIn = (field) => field.matches("[type=text], textarea") && field.value !== field.defaultValue;
if ([...form.elements].some(isTypedIn)) saveSoon();
