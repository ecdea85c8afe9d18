// Django's own search box, autocompletes and inline rows come without names for a screen reader.

function name(root) {
  const search = root.querySelector("#searchbar");
  if (search) search.ariaLabel = search.form.querySelector("[type=submit]").value;
  for (const box of root.querySelectorAll(".select2 :is([role=combobox], [role=textbox], input)")) {
    box.removeAttribute("aria-labelledby");
    box.ariaLabel = box.closest(".form-row")?.querySelector("label")?.textContent;
  }
  for (const field of root.querySelectorAll(".tabular td :is(select, input)")) {
    const cell = field.closest("td");
    field.ariaLabel = cell.closest("table").tHead.rows[0].cells[cell.cellIndex]?.textContent.trim();
  }
  for (const heading of root.querySelectorAll(".tabular th.original")) heading.role = "cell";
}

addEventListener("load", () => setTimeout(name, 0, document)); // after jQuery has made them
document.addEventListener("formset:added", (event) => name(event.target));
