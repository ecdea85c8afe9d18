// A second click does not send a form twice, and a form that is marked so is sent in place.

const BUSY_MS = 10_000;
let sent = null;

async function sendInPlace(form, submitter) {
  const response = await fetch(form.action, { method: "POST", body: new FormData(form, submitter) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById(form.dataset.inPlace);
  if (!fresh) return location.assign(response.url);
  document.getElementById(fresh.id).replaceWith(fresh);
  (fresh.querySelector("[aria-pressed=true]") ?? fresh.querySelector("button"))?.focus();
}

addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (form.dataset.inPlace) {
    event.preventDefault();
    sendInPlace(form, event.submitter);
  } else if (sent === form) {
    event.preventDefault();
  } else {
    sent = form;
    setTimeout(() => (sent = null), BUSY_MS); // or one that brings a download would stay dead
  }
});
addEventListener("pageshow", () => (sent = null));
