// Marking segments beside the player. Without this script their times are typed.

import { clock, media, playFrom, smallButton } from "./player.js";

const form = document.getElementById("segments");
const count = form.elements["form-TOTAL_FORMS"];
const field = (row, name) => row.querySelector(`[name$="-${name}"]`);
const seconds = (input) => input.value.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
const rows = () => [...form.querySelectorAll(".segment")].filter((row) => field(row, "start").value && !field(row, "DELETE").checked);

function equip(row) {
  for (const input of [field(row, "start"), field(row, "end")]) {
    input.after(smallButton(form.dataset.now, () => (input.value = clock(media.currentTime))));
  }
  row.querySelector(".tools").prepend(
    smallButton(form.dataset.play, () => playFrom(seconds(field(row, "start")) || 0)),
    smallButton(form.dataset.merge, () => {
      const above = rows()[rows().indexOf(row) - 1];
      if (!above) return;
      field(above, "end").value = field(row, "end").value;
      field(row, "DELETE").checked = true;
    }),
  );
}

// The segment that is playing ends here, and a new one takes the rest of it.
function split() {
  const now = media.currentTime;
  const playing = rows().findLast((row) => seconds(field(row, "start")) < now);
  const html = form.querySelector("template").innerHTML.replaceAll("__prefix__", count.value++);
  const row = document.createRange().createContextualFragment(html).firstElementChild;
  field(row, "start").value = clock(now);
  if (playing && !(field(playing, "end").value && seconds(field(playing, "end")) <= now)) {
    field(row, "end").value = field(playing, "end").value;
    field(playing, "end").value = clock(now);
  }
  if (playing) playing.after(row);
  else form.querySelector(".segment").before(row);
  equip(row);
  field(row, "title").focus();
}

if (media) {
  form.querySelectorAll(".segment").forEach(equip);
  Object.assign(document.getElementById("split"), { hidden: false, onclick: split });
}
