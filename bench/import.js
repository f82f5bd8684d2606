// Reading a large scenario file: its time, how that grows, and the peak memory of a process that does nothing else.
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RandomStream } from "../dist/math/random.js";
import { show } from "./measure.js";

const [SCENARIOS, MONTHS] = [100_000, 360];
/** Rows repeat after this many, apart from their ids, so that writing the file is quick. */
const DISTINCT_ROWS = 1000;

const READER = `
  import { readScenarioFile } from ${JSON.stringify(new URL("../dist/markets/scenario-file/read.js", import.meta.url))};
  const start = performance.now();
  const { count } = await readScenarioFile(process.argv[1]);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ count, seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
`;

function writeScenarios(path, count) {
  const stream = new RandomStream(["import"]);
  const rows = Array.from({ length: DISTINCT_ROWS }, () => {
    const levels = [1];
    for (let month = 0; month < MONTHS; month++) levels.push(levels[month] * Math.exp(0.005 + 0.045 * stream.normal()));
    return levels.map((level) => level.toFixed(6)).join(",");
  });
  const file = openSync(path, "w");
  writeSync(file, `scenario,${Array.from({ length: MONTHS + 1 }, (_, month) => month).join(",")}\n`);
  for (let row = 0; row < count; row++) writeSync(file, `equity-scenario-${row},${rows[row % DISTINCT_ROWS]}\n`);
  closeSync(file);
}

function measure(folder, count) {
  const path = join(folder, `${count}.csv`);
  writeScenarios(path, count);
  const read = () => JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", READER, path]));
  const runs = [read(), read()];
  if (runs[0].count !== count) throw new Error(`read ${runs[0].count} scenarios of ${count}`);
  return {
    seconds: Math.min(...runs.map(({ seconds }) => seconds)),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    fileMegabytes: statSync(path).size / 1e6,
  };
}

export default async function () {
  const folder = mkdtempSync(join(tmpdir(), "tailnest-import-"));
  try {
    const [tenth, whole] = [measure(folder, SCENARIOS / 10), measure(folder, SCENARIOS)];
    show(`reading a CSV of 100,000 × 360 (${Math.round(whole.fileMegabytes)} MB)`, whole.seconds, "s");
    show("its speed", whole.fileMegabytes / whole.seconds, "MB/s");
    show("its peak memory", whole.megabytes, "MB", { atMost: 1000 });
    show("its time over that of a tenth of it", whole.seconds / tenth.seconds, "×", { atMost: 12 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
