// The reserve of 190,000 policies from a file, on a set of 1,000 scenarios of five indices and ten tenors.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { writeSyntheticBook } from "../dist/contracts/book/synthetic.js";
import { loadPipeline } from "../dist/pipeline/spec/load.js";
import { inTempFolder, tailnest } from "./command.js";
import { show } from "./measure.js";

const TENORS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];
/** The youngest holders of lifetime benefits reach the end of the life table within these. */
const MONTHS = 912;

export default function () {
  return inTempFolder(async (folder) => {
    const file = join(folder, "policies.csv");
    await writeSyntheticBook(file, 190_000, 1, Object.keys((await loadPipeline("book-reserve")).book.funds));
    await tailnest(["make-scenarios", "book-reserve", "--to", folder, "--count", "1000", "--months", String(MONTHS)]);
    const { files, yields, ...keys } = parse(readFileSync(join(folder, "scenarios.yaml"), "utf8")).scenarios;
    const located = (entries) => Object.fromEntries(entries.map(([name, own]) => [name, join(folder, own)]));
    const scenarios = {
      ...keys,
      files: located(Object.entries(files)),
      yields: located(Object.entries(yields).filter(([tenor]) => TENORS.includes(Number(tenor)))),
    };
    const run = await tailnest(["run", "book-reserve", "--threads", "2"], {
      "book.file": file,
      scenarios,
      horizonMonths: MONTHS,
    });
    show("to the last policy's end, two threads, reading included: time", run.wallSeconds, "s", { atMost: 600 });
    show("  peak memory", run.megabytes, "MB", { atMost: 2000 });
    show("  scenarios above the floor, with the hedge", Math.round((1 - run.reserve.floorShare) * run.scenarios));
    show("  the reserve is reliable", Number(run.reserve.reliable), "", { atLeast: 1 });
  });
}
