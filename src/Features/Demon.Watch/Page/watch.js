// Asks the server for the state of the run twice a second, and shows it.
import { Panel } from "./panel.js";
import { element, setChildCount, setText } from "./text.js";

const pause = 500;
const patience = 10_000;
const byId = id => document.getElementById(id);

let askNow = () => {};
let lastAnswer;
let shownPoint;
const panels = new Map([...document.querySelectorAll("article")].map(article => [article.id, new Panel(article, () => askNow())]));
const allPlots = () => [...panels.values()].flatMap(panel => [...panel.plots.values()]);

function query() {
  const fields = new URLSearchParams({
    known: [...panels.values()].flatMap(panel => panel.version ?? []),
    expanded: [...panels.keys()].filter(id => panels.get(id).expanded),
  });
  if (location.hash.length > 1) fields.set("point", location.hash.slice(1));
  const [from, to] = panels.get("progress").plots.get("best-so-far")?.zoom.x ?? [];
  if (from !== undefined) Object.entries({ from, to }).forEach(([name, value]) => fields.set(name, value));
  return fields;
}

function showState(state, notice) {
  setText(byId("state"), state);
  byId("state").className = state;
  setText(byId("notice"), notice);
  document.title = `${state} · ${byId("name").textContent}`;
  document.body.classList.toggle("disconnected", state === "disconnected");
}

function showSummary({ name, state, notice, done, facts, hasReport, point, pointHasReport }) {
  setText(byId("name"), name);
  showState(state, notice);
  byId("done").hidden = done === null;
  byId("done").value = done ?? 0;
  setChildCount(byId("facts"), facts.length, () => element("div", "", element("dt"), element("dd"))).forEach((shown, i) => {
    setText(shown.firstChild, facts[i].name);
    setText(shown.lastChild, facts[i].value);
  });
  byId("report").hidden = !hasReport;
  setText(byId("point-report"), pointHasReport ? `Report of ${point}` : null);
  byId("point-report").href = `report.html?${new URLSearchParams({ point })}`;
}

function show(update) {
  showSummary(update.summary);
  for (const [id, panel] of panels) panel.update(update.panels[id]);

  // Another point's figures have other ranges.
  const { point } = update.summary;
  if (point !== shownPoint) {
    for (const id of ["progress", "protocol", "starts"]) panels.get(id).plots.forEach(plot => plot.setZoom({}));
  }
  shownPoint = point;
  if (point !== null) panels.get("points").markPoint(point);
}

async function ask() {
  try {
    const response = await fetch(`update?${query()}`, { signal: AbortSignal.timeout(patience) });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function refresh() {
  const update = await ask();
  if (update) {
    lastAnswer = new Date();
    return show(update);
  }

  const since = lastAnswer ? ` What you see is from ${lastAnswer.toLocaleTimeString()}.` : "";
  showState(
    "disconnected",
    `The server is gone: demon watch has ended, or the connection is broken. The run itself may still be going.${since} ` +
    "The page carries on when the server is back.");
}

addEventListener("hashchange", () => askNow());
document.addEventListener("visibilitychange", () => askNow());
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => allPlots().forEach(plot => plot.show(plot.figure)));

// A canvas does not wait for its font.
await document.fonts.load('13px "Demon Sans"').catch(() => {});
while (true) {
  const woken = new Promise(resolve => (askNow = resolve));
  await refresh().catch(reportError);

  // A hidden tab only keeps its title up to date.
  await Promise.race([woken, new Promise(resolve => setTimeout(resolve, document.hidden ? 20 * pause : pause))]);
}
