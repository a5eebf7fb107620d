// A click on a heading sorts by its column. Cells without a number come last in either direction.
const names = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const rows = [...body.rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, number: text.startsWith("<") ? 0 : parseFloat(text) };
  });
  rows.sort(
    (a, b) =>
      isNaN(a.number) - isNaN(b.number) || sign * (a.number - b.number || names.compare(a.text, b.text)),
  );
  body.append(...rows.map(({ row }) => row));
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
