// Keeps a page's outcome current for as long as work is under way.

const LOOK_EVERY_MS = 1000;

async function watch() {
  const shown = document.querySelector("#outcome[data-at-work]");
  if (!shown) return;
  try {
    const html = await (await fetch(location.href)).text();
    const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("outcome");
    // Only on a change, since replacing it takes the focus from its links.
    if (fresh && !fresh.isEqualNode(shown)) shown.replaceWith(fresh);
  } finally {
    setTimeout(watch, LOOK_EVERY_MS);
  }
}

setTimeout(watch, LOOK_EVERY_MS / 2);
