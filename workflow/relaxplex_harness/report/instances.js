// The table of all instances, and the dialog of one. instances.py makes the cells, and instances.html the elements.
// DataTables takes a string for markup, so it is given only nodes to show and only keys to sort.

const byId = (id) => document.getElementById(id);
const form = document.querySelector("#instances form");
const dialog = document.querySelector("dialog");
const plex = dialog.querySelector("textarea");

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function unpack(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": "text/javascript" } });
}

function rowOf(columns, index) {
  const row = { index };
  for (const name in columns) row[name] = columns[name][index];
  return row;
}

const folded = (text) => text.normalize("NFKC").toLowerCase();

const [cells, library] = await Promise.all([unpack("cells").json(), unpack("library").blob()]);
const { default: DataTable } = await import(URL.createObjectURL(library));
const { algorithms } = cells;
const instances = cells.instances.graph.map((_, index) => ({
  ...rowOf(cells.instances, index),
  name: folded(cells.instances.label[index]),
}));
const runOf = (instance, place) => instance.index * algorithms.length + place;
const fragmentOf = ({ graph, k }) => `#${new URLSearchParams({ graph, k })}`;

// Sorting

const collator = new Intl.Collator("en", { numeric: true });

/** The number that a cell shows, or null. */
function valueOf(text) {
  if (text === "") return null;
  if (text === "∞") return Number.MAX_VALUE;
  return text.startsWith("<") ? 0 : parseFloat(text.replaceAll(",", ""));
}

const nullsLast = (sign) => (a, b) => (a === null || b === null ? (a === null) - (b === null) : sign * (a - b));
DataTable.type("amount", { order: { asc: nullsLast(1), desc: nullsLast(-1) } });
DataTable.type("words", { order: { asc: collator.compare, desc: (a, b) => collator.compare(b, a) } });

function column(type, className, node, key) {
  const render = (_, use, row) => (use === "display" ? node(row) : key(row));
  return { data: null, type, className, render, searchable: false };
}

function plainColumn(name) {
  const node = (row) => element("span", row[name], { className: name === "state" ? row.state : "" });
  return ["title", "state", "algorithm", "status", "cpu", "note"].includes(name)
    ? column("words", `text ${name}`, node, (row) => row[name])
    : column("amount", name, node, (row) => valueOf(row[name]));
}

function graphColumn() {
  const link = (row) => element("a", row.label, { href: fragmentOf(row), title: `${row.label} at k = ${row.k}` });
  return column("words", "text graph", link, (row) => row.label);
}

/** `runIn` gives the index of a row's run. An unsolved run sorts last, however soon it ended. */
function timeColumn(texts, runIn) {
  const { solved } = cells.runs;
  const node = (run) => element("span", texts[run], { className: solved[run] ? "" : "unsolved" });
  const key = (run) => (solved[run] ? valueOf(texts[run]) : null);
  return column("amount", "time", (row) => node(runIn(row)), (row) => key(runIn(row)));
}

// Searching and filtering

const distinct = (name) => [...new Set(cells.instances[name])];
const ks = distinct("k").sort((a, b) => a - b);

/** Each word is a part of the graph's name, or the state or benchmark. Beside other words, a value of k is k. */
function matcher(query) {
  const phrase = folded(query).trim();
  const words = phrase.replace(/(^|[\s,])k\s*=\s*/g, "$1k=").split(/[\s,]+/).filter(Boolean);
  const tests = words.map((word) => {
    if (/^k=\d*$/.test(word)) return (row) => word === "k=" || word === `k=${row.k}`;
    if (words.length > 1 && ks.includes(word)) return (row) => row.k === word;
    return (row) => row.name.includes(word) || [row.k, row.state, folded(row.benchmark)].includes(word);
  });
  return (row) => row.name.includes(phrase) || tests.every((test) => test(row));
}

/** `choice` is the place of an algorithm, or "any". */
function runsOf(row, choice) {
  return (choice === "any" ? [...algorithms.keys()] : [Number(choice)]).map((place) => runOf(row, place));
}

const solves = (row, choice) => runsOf(row, choice).some((run) => cells.runs.solved[run]);
const tried = (row, choice) => runsOf(row, choice).some((run) => !["", "missing"].includes(cells.runs.status[run]));

function filter() {
  const { words, solver, failer, ...equal } = Object.fromEntries(new FormData(form));
  const tests = [matcher(words)];
  for (const [name, value] of Object.entries(equal)) if (value) tests.push((row) => row[name] === value);
  if (solver) tests.push((row) => solves(row, solver));
  if (failer) tests.push((row) => tried(row, failer) && !solves(row, failer));
  table.search.fixed("form", (_, row) => tests.every((test) => test(row))).draw();
}

function offer(name, options) {
  form.elements[name].append(new Option("", ""), ...options.map(([value, text]) => new Option(text, value)));
}

// One instance

const RUN_COLUMNS = {
  algorithm: "Algorithm",
  status: "Status",
  seconds: "Time (s)",
  nodes: "Nodes",
  size: "Size",
  upper_bound: "Bound",
  forecast: "Forecast (s)",
  cpu: "CPU",
  note: "Note",
};
let runsTable;

function summary(row) {
  const by = (verb, name) => (name ? `, ${verb} by ${name}` : "");
  return [
    row.n ? `${row.title}; ${row.n} vertices and ${row.m} edges.` : `${row.title}.`,
    row.size && `Size ${row.size}${by("found", row.found_by)}.`,
    row.upper_bound && `Upper bound ${row.upper_bound}${by("given", row.bounded_by)}.`,
    `State: ${row.state}.`,
    row.size && !row.vertices && "No record holds the vertices.",
  ].filter(Boolean).join(" ");
}

function showRuns(row) {
  const runs = algorithms
    .map((algorithm, place) => ({ algorithm, ...rowOf(cells.runs, runOf(row, place)) }))
    .filter((run) => run.status);
  const cpus = new Set(runs.map((run) => run.cpu).filter(Boolean));
  const names = Object.keys(RUN_COLUMNS).filter((name) => (name === "cpu" ? cpus.size > 1 : runs.some((run) => run[name])));
  const columns = names.map((name) => ({
    ...(name === "seconds" ? timeColumn(cells.runs.seconds, (run) => run.index) : plainColumn(name)),
    title: RUN_COLUMNS[name],
  }));
  runsTable?.destroy();
  byId("runs").replaceChildren();
  const bare = { paging: false, searching: false, info: false, autoWidth: false };
  runsTable = runs.length ? new DataTable(byId("runs"), { data: runs, columns, order: [], ...bare }) : null;
  byId("machine").textContent = runs.length ? onCpus([...cpus]) : "The experiment has no run on this instance.";
}

function onCpus(cpus) {
  if (cpus.length > 1) return "Times on different CPU models are not comparable.";
  return cpus.length ? `CPU: ${cpus[0]}.` : "";
}

function show(row) {
  byId("instance").textContent = `${row.label} at k = ${row.k}`;
  byId("summary").textContent = summary(row);
  byId("plex").hidden = !row.vertices;
  plex.value = row.vertices;
  byId("copy").textContent = "Copy the k-plex";
  const facts = Object.entries(cells.evidence).filter(([, texts]) => texts[row.index]);
  byId("evidence").replaceChildren(...facts.map(([name, texts]) => element("li", `${name}: ${texts[row.index]}`)));
  showRuns(row);
  if (!dialog.open) dialog.showModal();
  setFragment(fragmentOf(row));
}

function setFragment(fragment) {
  // Snakemake's report shows the page under a data: address, which cannot be linked to.
  if (location.protocol !== "data:") history.replaceState(null, "", location.href.split("#")[0] + fragment);
}

function followFragment() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  if (!wanted.has("graph")) return dialog.close();
  const row = instances.find(({ graph, k }) => graph === wanted.get("graph") && k === wanted.get("k"));
  if (row) return show(row);
  dialog.close();
  form.elements.words.value = wanted.get("graph") + (wanted.has("k") ? ` k=${wanted.get("k")}` : "");
  filter();
}

async function copy() {
  plex.select();
  // Under a data: address there is no navigator.clipboard.
  const copied = await navigator.clipboard?.writeText(plex.value).then(() => true, () => false);
  byId("copy").textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
}

// The start

const headings = [...byId("all").querySelectorAll("th[data-column]")].map((heading) => heading.dataset.column);
const table = new DataTable(byId("all"), {
  data: instances,
  columns: [
    ...headings.map((name) => (name === "label" ? graphColumn() : plainColumn(name))),
    ...algorithms.map((_, place) => timeColumn(cells.runs.time, (row) => runOf(row, place))),
  ],
  order: [],
  autoWidth: false,
  orderClasses: false,
  lengthMenu: [16, 64, 256],
  layout: { topStart: null, topEnd: null, bottomStart: ["info", "pageLength"], bottomEnd: "paging" },
  language: { entries: { _: "instances", 1: "instance" }, lengthMenu: "_MENU_ a page", zeroRecords: "No instance matches." },
});
byId("fallback").remove();
byId("all").hidden = false;

offer("k", ks.map((k) => [k, k]));
for (const name of ["title", "state"]) offer(name, distinct(name).map((text) => [text, text]));
for (const name of ["solver", "failer"]) offer(name, [["any", "any algorithm"], ...algorithms.entries()]);

form.elements.words.addEventListener("input", filter);
for (const select of form.querySelectorAll("select")) select.addEventListener("change", filter);
// The fields are cleared only after the event.
form.addEventListener("reset", () => setTimeout(filter));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const first = table.rows({ page: "current" }).data()[0];
  if (first) show(first);
});
byId("all").tBodies[0].addEventListener("click", (event) => {
  const row = table.row(event.target.closest("tr")).data();
  const selecting = !event.target.closest("a") && !getSelection().isCollapsed;
  if (!row || selecting || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  show(row);
});
byId("copy").addEventListener("click", copy);
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
// The event comes late, when the next instance may be open already.
dialog.addEventListener("close", () => dialog.open || setFragment(""));
addEventListener("hashchange", followFragment);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || dialog.open || event.target.matches("input, select")) return;
  event.preventDefault();
  form.elements.words.select();
  form.elements.words.focus();
});

// Words may have been typed while the library was loading.
if (form.elements.words.value) filter();
followFragment();
