// The live page: an editor, the list of sweeps, and the report of one of them as it converges.

const POLL_MILLIS = 1000;
const TYPING_MILLIS = 400;
const part = (id) => document.getElementById(id);
const token = location.hash.match(/token=([^&]+)/)?.[1] ?? sessionStorage.getItem("token");
if (token) {
  sessionStorage.setItem("token", token);
  history.replaceState(null, "", location.pathname);
}

async function ask(path, body) {
  const response = await fetch("api/" + path, {
    method: body === undefined ? "GET" : "POST",
    body,
    headers: token ? { Authorization: "Bearer " + token } : {},
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const askJson = async (path, body) => (await ask(path, body)).json();

// A trouble stays on show until the same kind of step has worked.
let troubled = null;
async function attempt(kind, step) {
  try {
    await step();
    troubled = troubled === kind ? null : troubled;
  } catch (error) {
    troubled = kind;
    part("trouble").textContent =
      error instanceof TypeError ? "Horde does not answer. Is it still running?" : error.message;
  }
  part("trouble").hidden = troubled === null;
}

const text = part("text");
let typing = null;

function numberLines(mistakes) {
  part("lines").replaceChildren(
    ...text.value
      .split("\n")
      .map((line, i) =>
        el(mistakes.some((mistake) => mistake.line === i + 1) ? "div.wrong" : "div", {}, String(i + 1)),
      ),
  );
  part("lines").scrollTop = text.scrollTop;
}

async function send(path) {
  clearTimeout(typing);
  const sent = text.value;
  const verdict = await askJson(path, sent);
  if (sent === text.value) {
    numberLines(verdict.mistakes);
    part("verdict").replaceChildren(
      ...verdict.notes.map(note),
      ...verdict.mistakes.map((mistake) =>
        el(
          "button.mistake",
          {
            onclick() {
              text.focus();
              text.setSelectionRange(mistake.from, mistake.to);
            },
          },
          el("b", {}, `Line ${mistake.line}, column ${mistake.column}: `),
          mistake.cause,
          el("br"),
          mistake.mend,
        ),
      ),
    );
  }
  return verdict.id;
}

async function loadExample() {
  text.value = (await askJson("examples/" + part("examples").value)).text;
  await send("check");
}

text.onscroll = () => (part("lines").scrollTop = text.scrollTop);
text.oninput = () => {
  numberLines([]);
  clearTimeout(typing);
  typing = setTimeout(() => attempt("action", () => send("check")), TYPING_MILLIS);
};
part("examples").onchange = () => attempt("action", loadExample);
part("submit").onclick = () =>
  attempt("action", async () => {
    const id = await send("sweeps");
    if (id) watch(id);
  });

let watched = null;
const rows = new Map();

function watch(id) {
  watched = { id, states: {}, drawn: "", ended: false };
  attempt("poll", refresh);
}

// Rows are changed in place, so that a click is not lost to a refresh.
function rowOf({ id, name }) {
  const act = (step) => () => attempt("action", step);
  const row = {
    state: el("span.state"),
    bar: el("progress"),
    detail: el("small"),
    cancel: el("button.cancel", { onclick: act(() => ask(`sweeps/${id}/cancel`, "")) }, "Cancel"),
    download: el(
      "button.download",
      { onclick: act(async () => save(await (await ask(`sweeps/${id}/download`)).blob(), id + ".zip")) },
      "Download",
    ),
  };
  row.node = el(
    "div.sweep",
    {},
    el("button.name", { title: id, onclick: () => watch(id) }, name),
    row.state,
    row.cancel,
    row.download,
    row.bar,
    row.detail,
  );
  return row;
}

function list({ sweeps, dashboard }) {
  if (dashboard) Object.assign(part("dashboard"), { hidden: false, href: dashboard });
  const count = (value) => value.toLocaleString("en");
  const nodes = sweeps.map((sweep) => {
    const row = rows.get(sweep.id) ?? rows.set(sweep.id, rowOf(sweep)).get(sweep.id);
    const ended = sweep.state === "done" || sweep.state === "cancelled";
    row.state.textContent = sweep.state;
    Object.assign(row.bar, { max: sweep.members, value: sweep.membersDone });
    row.detail.textContent = [
      sweep.id,
      `${count(sweep.scenariosDone)} of ${count(sweep.scenarios)} scenarios`,
      `${count(sweep.membersDone)} of ${count(sweep.members)} members`,
      sweep.failed > 0 && `${count(sweep.failed)} failed`,
      sweep.left && `${sweep.left} left`,
    ]
      .filter(Boolean)
      .join(" · ");
    row.cancel.hidden = ended;
    row.download.hidden = !ended;
    row.node.classList.toggle("watched", sweep.id === watched?.id);
    return row.node;
  });
  if (nodes.length === 0) part("sweeps").replaceChildren(note("None has been submitted."));
  else if (nodes.some((node, i) => part("sweeps").children[i] !== node)) part("sweeps").replaceChildren(...nodes);
}

async function refresh() {
  const listing = await askJson("sweeps");
  watched ??= listing.sweeps.length > 0 ? { id: listing.sweeps[0].id, states: {}, drawn: "", ended: false } : null;
  list(listing);
  const mine = watched;
  // An open menu would close if its section were drawn again.
  if (!mine || mine.ended || (mine.drawn && part("report").querySelector("select:focus:hover"))) return;
  const answer = await (await ask("sweeps/" + mine.id)).text();
  if (mine !== watched || answer === mine.drawn) return;
  const { ended, page } = JSON.parse(answer);
  Object.assign(mine, { ended, drawn: answer });
  part("report").style.minHeight = part("report").offsetHeight + "px";
  part("report").replaceChildren(...report(page, mine.states));
  part("report").dataset.ended = ended;
}

attempt("action", async () => {
  part("examples").append(
    ...(await askJson("examples")).map(({ name, about }) =>
      el("option", { title: about, selected: name === "starter" }, name),
    ),
  );
  await loadExample();
});
(async function poll() {
  await attempt("poll", refresh);
  setTimeout(poll, POLL_MILLIS);
})();
