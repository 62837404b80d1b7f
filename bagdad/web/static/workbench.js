// Forms are sent from here, so that a refusal is shown beside what was typed and nothing is lost.
"use strict";

const GONE = "The workbench does not answer. Is the window of `bagdad serve` still open? What you typed is still here.";

// ---- Progress

let jobs = 0;
let poll = null;

function begin() {
  jobs += 1;
  poll ??= setInterval(showProgress, 400);
}

function end() {
  jobs = Math.max(jobs - 1, 0);
  if (jobs) return;
  clearInterval(poll);
  poll = null;
  document.getElementById("working").hidden = true;
}

async function showProgress() {
  const box = document.getElementById("working");
  const state = await fetch("/progress").then((answer) => answer.json()).catch(() => ({ task: "Working" }));
  if (!jobs) return;
  box.hidden = false;
  box.firstChild.textContent = `${state.task}…`;
  if (state.share) box.lastChild.value = state.share;
  else box.lastChild.removeAttribute("value");
}

// ---- Asking the workbench

async function ask(address, options) {
  begin();
  try {
    const answer = await fetch(address, { headers: { "X-Part": "1" }, ...options });
    const isJson = answer.headers.get("Content-Type")?.startsWith("application/json");
    if (isJson) return { ok: answer.ok, ...(await answer.json()) };
    return { ok: answer.ok, [answer.ok ? "html" : "message"]: await answer.text() };
  } catch {
    return { ok: false, message: GONE };
  } finally {
    end();
  }
}

function say(place, answer) {
  for (const old of document.querySelectorAll(".passing")) old.remove();
  const text = document.createElement("p");
  text.className = answer.ok ? "said passing" : "said passing refused";
  text.setAttribute("role", answer.ok ? "status" : "alert");
  text.textContent = answer.message;
  if (answer.link) {
    const link = document.createElement("a");
    link.href = answer.link.href;
    link.textContent = answer.link.text;
    text.append(link);
  }
  place.append(text);
  text.scrollIntoView({ block: "nearest" });
}

function messagePlace(form) {
  return document.getElementById(form.dataset.says) ?? form;
}

// Saving one row loads the page again, which must not wipe what was typed in the others.
function unsavedCells(saved) {
  const cells = [...document.querySelectorAll("input[name^='cell.']")];
  const typed = cells.filter((cell) => cell.form !== saved && cell.value !== cell.defaultValue);
  return typed.map((cell) => ({ form: cell.form.id, name: cell.name, value: cell.value, seen: cell.form.seen.value }));
}

function restoreCells(cells) {
  for (const cell of cells) {
    const form = document.getElementById(cell.form);
    if (!form) continue;
    form.elements[cell.name].value = cell.value;
    form.seen.value = cell.seen;
  }
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  const address = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  send(form, address, new FormData(form, event.submitter));
});

async function send(form, address, body) {
  if (form.dataset.sending) return;
  form.dataset.sending = "yes";
  const answer = await ask(address, { method: "POST", body });
  if (answer.ok && !answer.download) {
    sessionStorage.setItem("done", JSON.stringify({ ...answer, cells: unsavedCells(form) }));
    if (answer.then) location.assign(answer.then);
    else location.reload();
    return;
  }
  delete form.dataset.sending;
  if (answer.seen) form.elements.seen.value = answer.seen;
  say(messagePlace(form), answer);
  if (answer.download) Object.assign(document.createElement("a"), { href: answer.download, download: "" }).click();
  if (answer.asked) offerToKeep(form, address, answer.asked);
}

// The question has a form of its own, so that Enter in a cell never answers it.
function offerToKeep(row, address, asked) {
  const question = document.getElementById("keeping").content.firstElementChild.cloneNode(true);
  question.classList.add("passing");
  question.addEventListener("submit", (event) => {
    event.preventDefault();
    const body = new FormData(row);
    body.set("asked", asked);
    body.set("keep", question.elements.keep.value);
    send(row, address, body);
  });
  messagePlace(row).append(question);
  question.scrollIntoView({ block: "nearest" });
}

// ---- Parts of a page that take long, or that follow a form

async function loadPart(part) {
  const answer = await ask(part.dataset.part);
  part.innerHTML = answer.html ?? "";
  if (answer.ok) return;
  say(part, answer);
  part.lastChild.classList.remove("passing");
}

let latestPreview = 0;

async function preview(form) {
  const mine = ++latestPreview;
  form.setAttribute("aria-busy", "true");
  const answer = await ask(form.dataset.preview, { method: "POST", body: new FormData(form) });
  if (mine !== latestPreview) return;
  form.removeAttribute("aria-busy");
  if (!answer.ok) return say(messagePlace(form), answer);
  const fresh = new DOMParser().parseFromString(answer.html, "text/html");
  const focused = document.activeElement;
  // Only what follows from the choices is replaced, so that typing can go on meanwhile.
  for (const part of fresh.querySelectorAll("[data-follows]")) {
    const old = document.getElementById(part.id);
    if (old.dataset.follows && old.dataset.follows === part.dataset.follows) continue;
    const scrolled = old.scrollLeft;
    old.replaceWith(part);
    part.scrollLeft = scrolled;
  }
  const successor = focused.isConnected ? null : document.getElementById(focused.id);
  if (successor) successor.value = focused.value;
  successor?.focus({ preventScroll: true });
}

document.addEventListener("change", (event) => {
  const field = event.target;
  if (field.type === "file" && field.files.length) upload(field.form);
  if (field.name.startsWith("column.")) field.form.elements.own_columns.value = "yes";
  if (field.form?.dataset.preview) preview(field.form);
});

// Enter in a field shows what the choice does. Only the button stores.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("[data-preview] input")) return;
  event.preventDefault();
  preview(event.target.form);
});

// A message names a field, which may be folded away.
document.addEventListener("click", (event) => {
  const field = event.target.matches(".field-link") && document.getElementById(event.target.hash.slice(1));
  if (!field) return;
  event.preventDefault();
  field.closest("details")?.setAttribute("open", "");
  field.scrollIntoView({ block: "center" });
  field.focus();
});

// ---- Dropping files

function upload(form) {
  const size = [...form.elements.files.files].reduce((sum, file) => sum + file.size, 0);
  if (size > Number(form.dataset.limit)) say(form, { message: form.dataset.tooLarge });
  else form.requestSubmit();
}

function acceptDrops(form) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    form.elements.files.files = event.dataTransfer.files;
    if (event.dataTransfer.files.length) upload(form);
  });
}

// ---- Charts

document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10 }[event.key];
  const years = [...(event.target.closest(".chart")?.querySelectorAll("a") ?? [])];
  if (!step || !years.length) return;
  event.preventDefault();
  const next = years[Math.min(Math.max(years.indexOf(event.target) + step, 0), years.length - 1)];
  next.focus();
});

// A pointer gets a year's figure as a tooltip. The keyboard gets it here.
document.addEventListener("focusin", (event) => {
  document.querySelector(".reading")?.remove();
  const chart = event.target.closest(".chart");
  if (!chart) return;
  const reading = document.createElement("small");
  reading.className = "reading";
  reading.textContent = ` ${event.target.querySelector("title").textContent}`;
  chart.parentNode.previousElementSibling.append(reading);
});

// Each register's ends are outlined in its curve and its months as they are typed.
function outlineGap(form) {
  for (const row of form.querySelectorAll("[data-ends]")) {
    const [tick, firstMonth, firstYear, lastMonth, lastYear] = row.querySelectorAll("input, select");
    const first = 12 * Number(firstYear.value) + Number(firstMonth.value) - 1;
    const last = tick.checked ? 12 * Number(lastYear.value) + Number(lastMonth.value) - 1 : -1;
    const own = [...document.querySelectorAll("[data-series]")].filter((one) => one.dataset.series === tick.value);
    for (const cell of own.filter((one) => one.dataset.month)) {
      cell.classList.toggle("chosen", first <= Number(cell.dataset.month) && Number(cell.dataset.month) <= last);
    }
    for (const chart of own.filter((one) => one.dataset.first)) {
      const start = 12 * Number(chart.dataset.first);
      const months = 12 * (Number(chart.dataset.last) + 1) - start;
      const along = (at) => Math.min(Math.max((100 * (at - start)) / months || 0, 0), 100);
      const outline = chart.querySelector(".chosen");
      outline.setAttribute("x", `${along(first)}%`);
      outline.setAttribute("width", `${Math.max(along(last + 1) - along(first), 0)}%`);
    }
  }
}

// ---- Starting

const here = new URL(location);
if (here.searchParams.has("key")) {
  here.searchParams.delete("key");
  history.replaceState(null, "", here);
}

const done = JSON.parse(sessionStorage.getItem("done"));
sessionStorage.removeItem("done");
if (done?.message) say(document.getElementById("top"), done);
if (done) restoreCells(done.cells);

document.querySelectorAll("[data-part]").forEach(loadPart);
document.querySelectorAll("form.drop").forEach(acceptDrops);
for (const form of document.querySelectorAll("form.gap")) {
  outlineGap(form);
  form.addEventListener("input", () => outlineGap(form));
}

// The next page may have a large place to check first.
addEventListener("beforeunload", begin);
addEventListener("pageshow", (event) => event.persisted && location.reload());
