// While a collection is being defined, say how many documents it would hold.

const FIELDS = ["parent", "condition", "sources", "needs_all_sources"];
const PAUSE_MS = 250;

const condition = document.getElementById("id_condition");
const answer = Object.assign(document.createElement("div"), { id: "live-count", role: "status" });
let timer;
let latest = 0;

async function count() {
  const asked = ++latest;
  const query = new URLSearchParams([...new FormData(condition.form)].filter(([name]) => FIELDS.includes(name)));
  const response = await fetch(`${document.getElementById("counter").dataset.url}?${query}`);
  const { summary, titles } = await response.json();
  if (asked !== latest) return;
  const line = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  answer.replaceChildren(line("strong", summary), ...titles.map((title) => line("p", title)));
}

function countSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => count().catch(() => answer.replaceChildren()), PAUSE_MS);
}

if (condition) {
  condition.closest(".form-row").append(answer);
  // By jQuery, because the admin's choosers raise no event that the browser knows of.
  django.jQuery(condition.form).on("input change", countSoon);
  countSoon();
}
