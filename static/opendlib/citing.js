// Shows a document's citations over its page, and copies one with its italics.

const reveal = () => document.querySelectorAll("[data-copy]").forEach((button) => (button.hidden = false));

async function open(link) {
  const page = new DOMParser().parseFromString(await (await fetch(link.href)).text(), "text/html");
  const dialog = document.createElement("dialog");
  dialog.innerHTML = '<form method="dialog"><h2></h2><button class="plain"></button></form>';
  dialog.ariaLabel = dialog.querySelector("h2").textContent = link.textContent;
  dialog.querySelector("button").textContent = link.dataset.close;
  dialog.append(page.getElementById("citations"));
  if (!dialog.querySelector("#citations")) return location.assign(link.href);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  reveal();
  dialog.showModal();
}

// By selecting it, which also works where the clipboard's own interface is withheld from plain HTTP.
function copy(button) {
  getSelection().selectAllChildren(document.getElementById(button.dataset.copy));
  if (document.execCommand("copy")) button.firstChild.textContent = button.dataset.done;
}

addEventListener("click", (event) => {
  const link = event.target.closest("[data-cite]");
  const button = event.target.closest("[data-copy]");
  if (button) copy(button);
  if (link && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    open(link).catch(() => location.assign(link.href));
  }
});
reveal();
