"use strict";
// Each table keeps its rows as JSON and draws only some of them, always as text.
const FIRST_ROWS = 25;
const FEW_ROWS = 8;
const PRINTED_ROWS = 1000;
const collator = new Intl.Collator(undefined, { numeric: true });
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const quantity = (text) => text.replaceAll(",", "").split("/").map(Number).reduce((top, bottom) => top / bottom);

for (const section of document.querySelectorAll(".listing")) {
  const find = (selector) => section.querySelector(selector);
  const headers = [...section.querySelectorAll("th")];
  const rows = JSON.parse(find("script").textContent).map((cells) => ({ cells }));
  let wanted = FIRST_ROWS;

  const draw = () => {
    const words = fold(find("input").value).split(/\s+/).filter(Boolean);
    const found = rows.filter((row) => words.every((word) => (row.text ??= fold(row.cells.join("\n"))).includes(word)));
    const body = document.createElement("tbody");
    for (const { cells } of found.slice(0, wanted)) {
      const line = body.insertRow();
      cells.forEach((text, i) => Object.assign(line.insertCell(), { textContent: text, className: headers[i].className }));
    }
    find("tbody").replaceWith(body);
    const part = found.length > wanted ? `${wanted.toLocaleString("en")} of ` : "";
    find("output").value = `${part}${found.length.toLocaleString("en")} ${found.length === 1 ? "row" : "rows"}`;
    find(".more").hidden = found.length <= wanted;
  };

  const sortBy = (header, i) => {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const compare = header.className === "number" ? (a, b) => quantity(a) - quantity(b) : collator.compare;
    rows.sort((a, b) => sign * compare(a.cells[i], b.cells[i]));
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    draw();
  };

  headers.forEach((header, i) => header.addEventListener("click", () => sortBy(header, i)));
  find("input").addEventListener("input", () => { wanted = FIRST_ROWS; draw(); });
  find(".more").addEventListener("click", () => { wanted *= 4; draw(); });
  addEventListener("beforeprint", () => { wanted = Math.max(wanted, PRINTED_ROWS); draw(); });
  find("input").hidden = rows.length <= FEW_ROWS;
  draw();
}
