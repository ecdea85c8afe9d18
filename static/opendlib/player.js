// Links that move the player, and slides and chapters that follow it. Without this script each
// link loads the page again at its moment, and all the slides are shown.

const holder = document.getElementById("player");
export const media = holder.querySelector("video, audio");
const timed = [...holder.querySelectorAll("[data-from]")];

export function clock(seconds) {
  const tenths = Math.round(seconds * 10);
  const [hours, minutes] = [Math.floor(tenths / 36000), Math.floor(tenths / 600) % 60];
  const rest = String((tenths % 600) / 10).replace(/^\d(\.|$)/, "0$&");
  return `${hours ? `${hours}:${String(minutes).padStart(2, "0")}` : minutes}:${rest}`;
}

export function playFrom(seconds) {
  media.currentTime = seconds;
  media.play().catch(() => {}); // a browser may want a press on the player itself
  media.scrollIntoView({ block: "nearest" });
}

export function smallButton(text, action) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: text });
  button.className = "action small";
  button.addEventListener("click", action);
  return button;
}

function follow() {
  const now = media.currentTime + 0.01;
  for (const list of new Set(timed.map((item) => item.parentElement))) {
    const items = [...list.children];
    const current = items.findLast(({ dataset }) => dataset.from <= now && !(dataset.to && dataset.to < now - 0.3));
    for (const item of items) item.classList.toggle("current", item === current);
  }
}

function changeQuality(link) {
  const [seconds, wasPlaying] = [media.currentTime, !media.paused];
  media.src = `${link.dataset.source}#t=${seconds}`;
  if (wasPlaying) media.play();
  for (const each of holder.querySelectorAll("[data-source]")) each.ariaCurrent = each === link ? "true" : null;
}

if (media) {
  holder.classList.add("in-step");
  for (const name of ["timeupdate", "seeking", "loadedmetadata"]) media.addEventListener(name, follow);
  follow();
  holder.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-start], a[data-source]");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (link.dataset.source) return changeQuality(link);
    playFrom(Number(link.dataset.start));
    if (link.pathname === location.pathname) history.replaceState(null, "", link.href);
  });
  for (const input of holder.querySelectorAll("input[data-now]")) {
    input.parentElement.after(smallButton(input.dataset.now, () => (input.value = clock(media.currentTime))));
  }
}
