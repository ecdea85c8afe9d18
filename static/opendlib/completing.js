// Offers endings for the line that is being typed in a list of subjects or terms.

const PAUSE_MS = 150;

for (const area of document.querySelectorAll("textarea[data-complete]")) {
  const offers = Object.assign(document.createElement("div"), { className: "tools offers" });
  offers.ariaLive = "polite";
  area.after(offers);
  let timer;

  function currentLine() {
    const start = area.value.slice(0, area.selectionStart).lastIndexOf("\n") + 1;
    const end = `${area.value}\n`.indexOf("\n", start);
    return { start, end, text: area.value.slice(start, end) };
  }

  function offer({ value, note }, line) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "action small" });
    button.append(value, Object.assign(document.createElement("small"), { textContent: note ? ` ${note}` : "" }));
    button.addEventListener("click", () => {
      area.setRangeText(line.end < area.value.length ? value : `${value}\n`, line.start, line.end, "end");
      area.rows = Math.max(area.rows, area.value.split("\n").length);
      area.focus();
      area.dispatchEvent(new Event("input", { bubbles: true }));
      clearTimeout(timer);
    });
    return button;
  }

  async function suggest() {
    const line = currentLine();
    if (line.text.trim().length < 2) return;
    const address = new URL(area.dataset.complete, location.href);
    address.searchParams.set("q", line.text);
    const { suggestions } = await (await fetch(address)).json();
    if (currentLine().text === line.text) offers.replaceChildren(...suggestions.map((each) => offer(each, line)));
  }

  area.addEventListener("input", () => {
    offers.replaceChildren();
    clearTimeout(timer);
    timer = setTimeout(() => suggest().catch(() => {}), PAUSE_MS);
  });
}
