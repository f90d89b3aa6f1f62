// One page through the life of a budgeted run on a cluster: a worker is killed, then the coordinator, then the server.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { Tab, demon, serve, set, stop, succeed, until } from "./harness.mjs";

const run = "position";
const search = set("search.generations=40", "search.budget=1e11", "simulation.events=1e6");
const coordinate = (address, ...words) => demon(...words, "--threads", "0", "--listen", address, "--insecure");
let coordinator = coordinate("127.0.0.1:0", "train", "position", search, "--out", run, "--address-file", "address");
await until("the run has begun", () => existsSync(`${run}/status.json`));
const address = readFileSync("address", "utf8").trim();

let server = await serve(run);
const tab = await Tab.open(server.url);
await tab.untilText("#state", "waiting");

const [doomed, survivor] = [1, 2].map(() => demon("worker", "--join", address, "--threads", "1", "--insecure"));
await tab.untilCount("#workers tbody tr", 2);
await tab.untilText("#state", "running");
await tab.untilText("#starts", "of them running");
await tab.untilCount("#protocol canvas", 1);
await tab.untilText("#facts", "ceiling");

doomed.kill("SIGKILL");
await until("the log has the loss", () => readFileSync(`${run}/demon.log`, "utf8").includes("Lost worker"));
const lossShown = await tab.untilText("#messages", "Lost worker");
await tab.untilCount("#workers tbody tr", 1);
await tab.untilText("#workers", `/${survivor.pid}`);
await tab.look("cluster");

// A zoom lasts through updates.
const whole = await tab.pointAt("#progress", 0.9);
assert.match(whole, /events spent: \d.*\n.*power/);
await tab.drag("#progress", 0.02, 0.3);
await tab.untilCount("#progress .zoom-out:not([hidden])", 1);
const zoomed = await tab.pointAt("#progress", 0.9);
assert.notEqual(zoomed, whole);
const facts = await tab.text("#facts");
await until("the facts change", async () => await tab.text("#facts") !== facts);
assert.equal(await tab.count("#progress .zoom-out:not([hidden])"), 1);
await tab.page.click("#progress .zoom-out");

coordinator.kill("SIGSTOP");
await tab.untilText("#state", "stalled");
await stop(coordinator, "SIGKILL");
const deathShown = await tab.untilText("#state", "died");
await tab.untilText("#notice", `demon resume ${run}`);
await tab.look("died");

await stop(server, "SIGKILL");
const goneShown = await tab.untilText("#notice", "The server is gone");
server = await serve(run, server.url.port);
await tab.untilText("#state", "died");

coordinator = coordinate(address, "resume", run);
await tab.untilText("#state", "running");
await stop(coordinator, "SIGINT");
await tab.untilText("#state", "stopped");
await stop(survivor, "SIGKILL");

await succeed(demon("resume", run, "--for", "1s", "--threads", "1"));
await tab.untilText("#state", "finished");
await tab.untilText("#facts", "validated power");
await tab.look("finished");
assert.match(await tab.follow("#report"), /the rest of the budget went to \d+ starts/);
await tab.close();
await stop(server, "SIGINT");

const delays = [lossShown, deathShown, goneShown];
console.log("Seconds to show a lost worker, a dead run and a lost server:", delays.map(delay => delay.toFixed(2)).join(", "));
assert(Math.max(...delays) < 2, "The page was too slow.");
console.log("PASSED: cluster");
