// A sweep from its first point to its report, and then the loss of its folder.
import assert from "node:assert/strict";
import { existsSync, renameSync } from "node:fs";
import { Tab, demon, serve, set, stop, succeed, until } from "./harness.mjs";

const grid = ["--vary", "feedback.interval=0.002,0.02,0.1", "--vary", "feedback.delay=0,1"];
const search = set("search.generations=30", "simulation.events=1e6");
const sweep = demon("sweep", "position", grid, search, "--out", "intervals", "--threads", "1");
await until("the sweep has begun", () => existsSync("intervals/sweep.json"));
const server = await serve("intervals");
const tab = await Tab.open(server.url);
await tab.untilCount("#points tbody tr", 6);

await succeed(sweep);
await tab.untilText("#state", "finished");
await tab.untilText("#facts", "6 of 6");
assert.match(await tab.pointAt("#points", 0.99), /feedback.interval.*: 0.1\n/);
await tab.page.click("#points tbody tr:nth-child(4) a");
await tab.untilText("#progress h2", "point-4 (feedback.interval = 0.02, feedback.delay = 1)");
await tab.untilCount("#protocol canvas", 1);
await tab.look("sweep");
assert.match(await tab.follow("#point-report"), /^point-4/);

renameSync("intervals", "moved");
await tab.untilText("#notice", "has been moved or deleted");
renameSync("moved", "intervals");
await tab.untilCount("#points:not([hidden]) tbody tr", 6);
await tab.close();
await stop(server, "SIGINT");
console.log("PASSED: sweep");
