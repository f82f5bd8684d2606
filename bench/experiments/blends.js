// Each of the paper's five proxies beside its blend: where the labels are the better part, and where they are the worse.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { meanEstimate } from "../../dist/risk/estimate.js";
import { inTempFolder, tailnest } from "../command.js";
import { show } from "../measure.js";

const PLAIN = [{ type: "mlr" }, { type: "qpr" }, ...["fnn", "rnn", "lstm"].map((type) => ({ type, batchSize: 64 }))];
const CASES = {
  "240 months, 100 paths": { seed: 2008 },
  "a GMMB of 24 months, 2 paths": { seed: 2009, contract: { type: "gmmb", months: 24 }, "stageOne.innerPaths": 2 },
};

async function compareParts(name, settings, out) {
  const { proxies, files } = await tailnest(["run", "gmwb-few", "--out", out], {
    "scenarios.count": 1000,
    proxies: ["labels", ...PLAIN.flatMap((proxy) => [proxy, { ...proxy, name: `${proxy.type}-blend`, blend: true }])],
    stageTwo: { innerPaths: 1, margins: [0.02], audit: 0 },
    ...settings,
  });
  const rows = parse(readFileSync(files.scenarios), { columns: true });
  const rmse = Object.fromEntries(proxies.map((proxy) => [proxy.name, proxy.errors.trueRmse]));
  const square = (row, proxy) => (row[`proxy_${proxy}`] - row.true_loss) ** 2;
  show(`${name}: true RMSE of the labels`, rmse.labels);
  for (const { type } of PLAIN) {
    const [blend, better] = [`${type}-blend`, rmse[type] < rmse.labels ? type : "labels"];
    const { value, standardError } = meanEstimate(rows.map((row) => square(row, better) - square(row, blend)));
    const label = `${type} ${rmse[type].toFixed(2)}, blended ${rmse[blend].toFixed(2)}: gain on the better part`;
    show(label, value === 0 ? 0 : value / standardError, "s.e.", { atLeast: -2 });
  }
}

export default async function () {
  for (const [name, settings] of Object.entries(CASES)) await inTempFolder((out) => compareParts(name, settings, out));
}
