// A run of 100,000 generations and 1,000 workers on another machine. This script writes its files, with names that look like markup.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Tab, demon, serve, set, stop, succeed, until } from "./harness.mjs";

const run = "<i>large & long";
const markup = "<img src=x onerror=console.error(1)>";
await succeed(demon("train", "velocity", set("search.generations=3", "simulation.events=1e5"), "--out", run, "--no-report"));
rmSync(`${run}/result.json`);

function replace(name, text) {
  writeFileSync(`${run}/draft`, text);
  renameSync(`${run}/draft`, `${run}/${name}`);
}

replace("experiment.toml", readFileSync(`${run}/experiment.toml`, "utf8").replace("generations = 3", "generations = 200000"));
const header = readFileSync(`${run}/history.csv`, "utf8").split("\n")[0];
const score = generation => 0.9 * (1 - Math.exp(-generation / 9000)) + 0.01 * Math.sin(generation * generation);
const row = generation => [generation, generation * 1e6, score(generation), score(generation) + 0.01, score(generation) - 0.1, 0.1, 0];
const line = generation => `${row(generation)}\n`;
replace("history.csv", `${header}\n${Array.from({ length: 100_000 }, (_, i) => line(i + 1)).join("")}`);

const status = JSON.parse(readFileSync(`${run}/status.json`, "utf8"));
const owner = { host: "node-7", scope: "another machine", id: 42, start: "1", slurm_job: null, slurm_restarts: 0 };
let generation = 100_000;
function report() {
  generation++;
  const workers = Array.from({ length: 1000 }, (_, i) => ({
    name: i === 700 ? markup : `node-${i}/${generation % 7}`,
    threads: 8,
    state: i === 700 ? "silent" : "working",
    events_per_second: 1e9 * (1 + Math.abs(Math.sin(i * generation))),
    evaluations: generation * i,
  }));
  const progress = { ...status.progress, runs_done: 0, events_per_second: 1.6e12, seconds_left: 5000, share_done: 0.6 };
  const trainings = [{ folder: run, generation, events: generation * 1e6, value: score(generation) }];
  replace(".owner-0", JSON.stringify({ process: owner, folder: "/elsewhere", enclosing: null }));
  replace("status.json", JSON.stringify({ ...status, updated: new Date(), process: "process 42 on node-7", progress, workers, trainings }));
  appendFileSync(`${run}/history.csv`, line(generation));
}
report();
const reporting = setInterval(report, 1000);
const logLine = (level, text) => `2030-01-01 12:00:00.000 +00:00 ${level} ${text}\n`;
appendFileSync(`${run}/demon.log`, logLine("WRN", `Lost worker ${markup}`));
for (let i = 0; i < 1000; i++) appendFileSync(`${run}/demon.log`, logLine("INF", `Worker node-${i}/1 joined with 8 threads`));

const server = await serve(run);
const tab = await Tab.open(server.url);
const firstShown = await tab.untilCount("#progress canvas", 1);
await tab.untilText("#state", "running");
await tab.untilCount("#protocol canvas", 1);
await tab.look("large");
await tab.page.click("#workers button");
await tab.page.click("#messages button");
await tab.untilCount("#workers tbody tr", 1000);
await tab.untilText("#messages", `Lost worker ${markup}`);
assert.equal(await tab.text("#workers tbody td"), markup);
assert.equal(await tab.text("h1"), run);
assert.equal(await tab.count("img, h1 i"), 0);

// Two zooms come down to single generations, and the pointer reads the file's own number.
await tab.drag("#progress", 0.5, 0.53);
await tab.drag("#progress", 0.5, 0.53);
await sleep(1500);
const [, events, power] = (await tab.pointAt("#progress", 0.5)).match(/spent: ([\d.]+)×10¹⁰\n.*: ([\d.]+)/);
assert(Math.abs(Number(power) - score(Math.round(events * 1e4))) < 1e-6, `It reads ${power} at ${events}e10.`);
await tab.page.click("#progress .zoom-out");

const browser = await tab.page.context().newCDPSession(tab.page);
await browser.send("Performance.enable", { timeDomain: "threadTicks" });
const pageSeconds = async () => (await browser.send("Performance.getMetrics")).metrics.find(metric => metric.name === "TaskDuration").value;
const serverSeconds = () => readFileSync(`/proc/${server.pid}/stat`, "utf8").split(" ").slice(13, 15).reduce((sum, t) => sum + t / 100, 0);
const before = { page: await pageSeconds(), server: serverSeconds(), time: performance.now() };
const delays = [];
for (let i = 0; i < 20; i++) {
  const seen = generation;
  while (generation === seen) await sleep(10);
  const shown = async () => Number((await tab.text("#facts")).match(/generation\n([\d,]+)/)[1].replaceAll(",", ""));
  delays.push(await until("the page shows the new generation", async () => await shown() > seen));
}
const share = seconds => `${(100 * seconds / ((performance.now() - before.time) / 1000)).toFixed(0)}% of a core`;
console.log(`The first curve took ${firstShown.toFixed(2)} s, and the slowest of 20 updates ${Math.max(...delays).toFixed(2)} s.`);
console.log(`The server used ${share(serverSeconds() - before.server)}, and the page ${share(await pageSeconds() - before.page)}.`);

clearInterval(reporting);
await tab.untilText("#notice", "No sign of life from process 42 on node-7");
await tab.close();
await stop(server, "SIGINT");
assert(Math.max(...delays) < 2, "The page was too slow.");
console.log("PASSED: large");
