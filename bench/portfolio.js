// A book of 200,000 policies and 1,000 scenarios, which Patel (2020) puts at six days, by sampling on two threads.
import { join } from "node:path";
import { writeSyntheticBook } from "../dist/contracts/book/synthetic.js";
import { inTempFolder, tailnest } from "./command.js";
import { show } from "./measure.js";

export default async function () {
  const { total, wallSeconds, megabytes } = await inTempFolder(async (folder) => {
    const book = join(folder, "book.csv");
    await writeSyntheticBook(book, 200_000, 1);
    return tailnest(["portfolio", book, "--sample", "2000", "--threads", "2"]);
  });
  show("200,000 policies, a sample of 2,000: time", wallSeconds, "s", { atMost: 300 });
  show("  peak memory", megabytes, "MB", { atMost: 2000 });
  for (const [key, name] of Object.entries({ mean: "mean", var: "VaR", cvar: "CVaR" })) {
    show(`  sampling error of the total's ${name}`, (100 * total.samplingErrors[key]) / total[key], "%", { atMost: 1 });
    show("    with the error of 1,000 scenarios", (100 * total.standardErrors[key]) / total[key], "%");
  }
}
