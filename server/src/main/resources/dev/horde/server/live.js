// The entry point of the live page. The page has an editor for a sweep file, the list of sweeps, and the report of the
// selected sweep, which is updated while the sweep runs.

/* global downloadBlob, element, note, renderReport */

const POLL_INTERVAL_MILLIS = 1000;
const CHECK_DELAY_MILLIS = 400;

const byId = (id) => document.getElementById(id);

// Requests to the server

// The access token arrives in the page's address. It is moved to the session storage, so that it is not on screen.
const token = location.hash.match(/token=([^&]+)/)?.[1] ?? sessionStorage.getItem("token");
if (token) {
  sessionStorage.setItem("token", token);
  history.replaceState(null, "", location.pathname);
}

/** Sends a GET request, or a POST request if there is a body. Throws the server's message if the request fails. */
async function request(path, body) {
  const response = await fetch("api/" + path, {
    method: body === undefined ? "GET" : "POST",
    body,
    headers: token ? { Authorization: "Bearer " + token } : {},
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

async function requestJson(path, body) {
  const response = await request(path, body);
  return response.json();
}

// The kind of task whose error is shown: "action" for something the user did, "poll" for a refresh, or null.
let failedTaskKind = null;

/** Runs the task and shows its error, if any. The error stays visible until a task of the same kind succeeds. */
async function runTask(kind, task) {
  const message = byId("error-message");
  try {
    await task();
    if (failedTaskKind === kind) failedTaskKind = null;
  } catch (error) {
    failedTaskKind = kind;
    // fetch throws a TypeError when it cannot reach the server.
    message.textContent = error instanceof TypeError ? "Horde is not responding. Is it still running?" : error.message;
  }
  message.hidden = failedTaskKind === null;
}

// The editor

const editor = byId("text");
const lineNumbers = byId("lines");
let checkTimer = null;

/** Draws the line numbers, and highlights each line that has a diagnostic. */
function renderLineNumbers(diagnostics) {
  const nodes = editor.value.split("\n").map((_, i) => {
    const hasError = diagnostics.some((diagnostic) => diagnostic.line === i + 1);
    return element(hasError ? "div.wrong" : "div", {}, String(i + 1));
  });
  lineNumbers.replaceChildren(...nodes);
  lineNumbers.scrollTop = editor.scrollTop;
}

/** Creates a button that shows an error in the sweep file. A click selects the wrong text in the editor. */
function diagnosticButton({ line, column, from, to, cause, mend: suggestion }) {
  const onclick = () => {
    editor.focus();
    editor.setSelectionRange(from, to);
  };
  const position = element("b", {}, `Line ${line}, column ${column}: `);
  return element("button.mistake", { onclick }, position, cause, element("br"), suggestion);
}

/** Posts the editor's text to "check" or "sweeps" and shows the reply. Returns the id of the new sweep, if any. */
async function postSweepFile(path) {
  clearTimeout(checkTimer);
  const sentText = editor.value;
  const reply = await requestJson(path, sentText);
  // If the user has typed since the request was sent, the reply is out of date.
  if (sentText === editor.value) {
    renderLineNumbers(reply.mistakes);
    byId("verdict").replaceChildren(...reply.notes.map(note), ...reply.mistakes.map(diagnosticButton));
  }
  return reply.id;
}

async function submitSweep() {
  const id = await postSweepFile("sweeps");
  if (id) selectSweep(id);
}

async function loadSelectedExample() {
  const example = await requestJson("examples/" + byId("examples").value);
  editor.value = example.text;
  await postSweepFile("check");
}

async function loadExamples() {
  const examples = await requestJson("examples");
  const option = ({ name, about }) => element("option", { title: about, selected: name === "starter" }, name);
  byId("examples").append(...examples.map(option));
  await loadSelectedExample();
}

// The list of sweeps

// Each row is created once and then updated. If it were replaced at each refresh, a click on it could be lost.
const sweepRows = new Map();

// The sweep whose report is shown, or null.
let selection = null;

/** `states` has the reader's choices in the report, and `renderedJson` is the reply that was drawn last. */
const newSelection = (id) => ({ id, states: {}, renderedJson: "", ended: false });

function selectSweep(id) {
  selection = newSelection(id);
  runTask("poll", refresh);
}

function createSweepRow({ id, name }) {
  const cancel = () => request(`sweeps/${id}/cancel`, "");
  const download = async () => {
    const response = await request(`sweeps/${id}/download`);
    downloadBlob(await response.blob(), id + ".zip");
  };
  const row = {
    state: element("span.state"),
    progress: element("progress"),
    detail: element("small"),
    cancel: element("button.cancel", { onclick: () => runTask("action", cancel) }, "Cancel"),
    download: element("button.download", { onclick: () => runTask("action", download) }, "Download"),
  };
  const nameButton = element("button.name", { title: id, onclick: () => selectSweep(id) }, name);
  row.node = element("div.sweep", {}, nameButton, row.state, row.cancel, row.download, row.progress, row.detail);
  return row;
}

function describeProgress(sweep) {
  const format = (count) => count.toLocaleString("en");
  const parts = [
    sweep.id,
    `${format(sweep.scenariosDone)} of ${format(sweep.scenarios)} scenarios`,
    `${format(sweep.membersDone)} of ${format(sweep.members)} members`,
    sweep.failed > 0 && `${format(sweep.failed)} failed`,
    sweep.left && `${sweep.left} left`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** Updates the sweep's row, which is created if necessary, and returns its element. */
function updateSweepRow(sweep) {
  if (!sweepRows.has(sweep.id)) sweepRows.set(sweep.id, createSweepRow(sweep));
  const row = sweepRows.get(sweep.id);
  const ended = sweep.state === "done" || sweep.state === "cancelled";
  row.state.textContent = sweep.state;
  row.progress.max = sweep.members;
  row.progress.value = sweep.membersDone;
  row.detail.textContent = describeProgress(sweep);
  row.cancel.hidden = ended;
  row.download.hidden = !ended;
  row.node.classList.toggle("selected", sweep.id === selection?.id);
  return row.node;
}

function renderSweepList(sweeps) {
  const list = byId("sweeps");
  const nodes = sweeps.map(updateSweepRow);
  if (nodes.length === 0) list.replaceChildren(note("No sweep has been submitted yet."));
  else if (nodes.some((node, i) => list.children[i] !== node)) list.replaceChildren(...nodes);
}

// Polling

async function refreshReport() {
  const container = byId("report");
  const requested = selection;
  if (!requested || requested.ended) return;
  // Drawing the report again would close a menu that the user has open, or lose what they are typing.
  if (requested.renderedJson && container.querySelector("select:focus:hover, input[type=search]:focus")) return;

  const response = await request("sweeps/" + requested.id);
  const json = await response.text();
  // The user may have selected another sweep in the meantime.
  if (requested !== selection || json === requested.renderedJson) return;

  const { ended, page } = JSON.parse(json);
  requested.ended = ended;
  requested.renderedJson = json;
  // The report keeps its height, so that the page does not jump.
  container.style.minHeight = container.offsetHeight + "px";
  container.replaceChildren(...renderReport(page, requested.states));
  container.dataset.ended = ended;
}

async function refresh() {
  const { sweeps, dashboard } = await requestJson("sweeps");
  if (sweeps.length > 0) selection ??= newSelection(sweeps[0].id);
  if (dashboard) Object.assign(byId("dashboard"), { hidden: false, href: dashboard });
  renderSweepList(sweeps);
  await refreshReport();
}

async function poll() {
  await runTask("poll", refresh);
  setTimeout(poll, POLL_INTERVAL_MILLIS);
}

// Start-up

editor.onscroll = () => (lineNumbers.scrollTop = editor.scrollTop);
editor.oninput = () => {
  renderLineNumbers([]);
  clearTimeout(checkTimer);
  checkTimer = setTimeout(() => runTask("action", () => postSweepFile("check")), CHECK_DELAY_MILLIS);
};
byId("examples").onchange = () => runTask("action", loadSelectedExample);
byId("submit").onclick = () => runTask("action", submitSweep);

runTask("action", loadExamples);
poll();
