"use strict";

// All listeners are on the document, since the live view replaces whole sections.
function whenChosen(selector, action) {
  document.addEventListener("click", (event) => {
    const element = event.target.closest(selector);
    if (element) action(element, event);
  });
  document.addEventListener("keydown", (event) => {
    if ((event.key === "Enter" || event.key === " ") && event.target.matches(selector)) {
      event.preventDefault();
      action(event.target, event);
    }
  });
}

whenChosen(".item[data-page] .link", (link) => {
  document.getElementById(`page-${link.parentNode.dataset.page}`).scrollIntoView();
});

// A cut set's row lists the nodes that fail with it.
whenChosen("tr[data-failing]", (row) => {
  const failing = new Set(row.classList.contains("chosen") ? [] : row.dataset.failing.split(" "));
  for (const other of document.querySelectorAll("tr[data-failing]")) {
    other.classList.toggle("chosen", other === row && failing.size > 0);
  }
  for (const element of document.querySelectorAll("#tree [data-node]")) {
    element.classList.toggle("lit", element.dataset.node.split(" ").some((node) => failing.has(node)));
  }
  document.querySelector("#tree .lit:not(.gate)")?.scrollIntoView({ block: "center" });
});

// Sortable tables.
function sortKey(cell) {
  const value = cell.dataset.value;
  if (value === undefined) return cell.textContent;
  return value === "inf" ? Number.MAX_VALUE : Number(value) || 0;
}

const collator = new Intl.Collator("en", { numeric: true });

whenChosen(".sortable th", (head) => {
  const body = head.closest("table").tBodies[0];
  const before = head.getAttribute("aria-sort");
  const rising = before ? before === "descending" : !head.classList.contains("number");
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", rising ? "ascending" : "descending");
  const rows = [...body.rows].map((row) => [sortKey(row.cells[head.cellIndex]), row]);
  rows.sort(([a], [b]) => (rising ? 1 : -1) * (typeof a === "string" ? collator.compare(a, b) : a - b));
  body.append(...rows.map(([, row]) => row));
});

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details.printed")) details.open = true;
});
