// Every proxy on Gan and Valdez's 190 policies, against a truth from all of them; and their reserve against brute force.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { formatCount } from "../../dist/text/format.js";
import { inTempFolder, tailnest } from "../command.js";
import { show } from "../measure.js";

const FILE = fileURLToPath(new URL("../../../shared/data/portfolio/gan_inforce_190.csv", import.meta.url));
const BOOK = { "book.file": FILE, "book.conventions": "gan-valdez", "book.lapse": null };
const TRUTH = { method: "simulation", innerPaths: 16 };
const MARGINS = [0, 0.02, 0.05, 0.1];

function showGap(name, { cvar }, truth) {
  const distance = Math.abs(cvar - truth.cvar) / truth.cvarStandardError;
  show(`${name}: ${formatCount(cvar)}, off ${formatCount(truth.cvar)} by`, distance, "standard errors", {
    atMost: 0.5,
  });
}

export async function losses() {
  const settings = {
    ...BOOK,
    hedge: {},
    "scenarios.count": 3000,
    truth: TRUTH,
    proxies: ["delta"],
    "stageTwo.margins": [0.05],
  };
  const { proxies, truth, answer } = await inTempFolder(async (out) => {
    const { answer } = await tailnest(["run", "book-quick", "--out", out], settings);
    // The tail that a proxy finds needs no stage two.
    const all = {
      ...settings,
      proxies: ["delta", "labels", "mlr", "qpr", "fnn", "rnn", "lstm"],
      "stageTwo.margins": MARGINS,
    };
    await tailnest(["train", "book-quick", "--out", out], all);
    return { ...(await tailnest(["evaluate", "book-quick", "--out", out], all)), answer };
  });
  for (const { name, errors, margins } of proxies) {
    show(`${name}: true RMSE`, errors.trueRmse);
    for (const { margin, tailMatch } of margins)
      show(
        `  tail found at ${100 * margin}%`,
        100 * tailMatch,
        "%",
        name === "delta" && margin === 0.05 ? { atLeast: 98 } : undefined,
      );
  }
  showGap("CVaR of the loss", answer, truth);
}

export async function reserve() {
  const { levels } = await tailnest(["run", "book-reserve"], { ...BOOK, truth: TRUTH });
  for (const { level, answer, truth } of levels) showGap(`CTE ${100 * level} with the hedge`, answer, truth);
}

export default async function () {
  if (!existsSync(FILE)) return console.log(`skipped, as ${FILE} is not there`);
  await losses();
  await reserve();
}
