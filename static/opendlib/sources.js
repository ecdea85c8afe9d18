// A source's settings: a box that narrows a long list of sets.

const LONG_LIST = 12;

const list = document.querySelector(".field-sets .choices");
const labels = [...(list?.querySelectorAll("label") ?? [])];
if (labels.length > LONG_LIST) {
  const box = Object.assign(document.createElement("input"), { type: "text" });
  box.placeholder = box.ariaLabel = document.getElementById("source-settings").dataset.find;
  box.addEventListener("input", () => {
    const wanted = box.value.trim().toLowerCase();
    for (const label of labels) {
      label.hidden = !label.control.checked && !label.textContent.toLowerCase().includes(wanted);
    }
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  list.before(box);
}
