// Everything from the catalogue reaches the page as text, never as markup.
"use strict";

const MOST_SHOWN = 200;
const OTHER_LETTERS = { "ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ß": "ss" };
const form = document.getElementById("search");

// As `name_key` does, but without the saints, whose spellings must all match each other.
function wordsOf(text) {
  const plain = text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "");
  const words = plain.replace(/[øłđæœß]/g, (letter) => OTHER_LETTERS[letter]).match(/[\p{L}\p{N}]+/gu) || [];
  return words.filter((word) => !CATALOGUE.saints.includes(word));
}

function added(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text || "";
  return element;
}

function show(body, place, holdings) {
  (holdings.length ? holdings : [null]).forEach((holding, number) => {
    const row = added(body, "tr");
    if (number === 0) {
      const cell = added(row, "td");
      row.className = "first";
      cell.rowSpan = Math.max(1, holdings.length);
      added(cell, "a", place.name).href = place.page;
      added(cell, "small", place.within);
    }
    added(row, "td", holding && holding.term);
    added(row, "td", holding && holding.spans.map(([a, b]) => (a === b ? a : `${a}-${b}`)).join(", "));
    added(row, "td", holding && (holding.held ? "in this bank" : holding.compiler || "elsewhere"));
  });
}

function search() {
  const { q, event, from, to, held } = form.elements;
  const words = wordsOf(q.value);
  const fits = (holding) =>
    (!event.value || holding.event === event.value) &&
    (!held.checked || holding.held) &&
    (!(from.value || to.value) || holding.spans.some(([a, b]) => b >= (from.value || 0) && a <= (to.value || 9999)));
  const narrowed = event.value || held.checked || from.value || to.value;
  const found = CATALOGUE.places
    .filter((place) => words.every((word) => ` ${place.words}`.includes(` ${word}`)))
    .map((place) => [place, place.holdings.filter(fits)])
    .filter(([, holdings]) => holdings.length || !narrowed);
  const body = document.getElementById("results");
  body.replaceChildren();
  found.slice(0, MOST_SHOWN).forEach(([place, holdings]) => show(body, place, holdings));
  const more = found.length > MOST_SHOWN ? `; the first ${MOST_SHOWN} are shown` : "";
  document.getElementById("count").textContent = `${found.length} place${found.length === 1 ? "" : "s"}${more}`;
}

// A search can be linked to, as in index.html?q=adria&event=deaths.
for (const [name, value] of new URLSearchParams(location.search)) {
  const field = form.elements.namedItem(name);
  if (field) field[field.type === "checkbox" ? "checked" : "value"] = value;
}
form.addEventListener("input", search);
form.addEventListener("submit", (event) => event.preventDefault());
search();
