// Suggestions while typing in a search box. The box works without them.

const PAUSE_MS = 150;

for (const input of document.querySelectorAll('input[type="search"]')) {
  const list = Object.assign(document.createElement("datalist"), { id: "search-suggestions" });
  let timer;
  input.after(list);
  input.setAttribute("list", list.id);
  input.autocomplete = "off";

  async function suggest() {
    const typed = input.value;
    const response = await fetch(`/search/suggestions?${new URLSearchParams({ q: typed })}`);
    const { suggestions } = await response.json();
    if (input.value === typed) list.replaceChildren(...suggestions.map((text) => new Option("", text)));
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => suggest().catch(() => list.replaceChildren()), PAUSE_MS);
  });
}
