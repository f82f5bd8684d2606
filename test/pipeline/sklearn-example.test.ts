import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, sets, tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { findTool } from "../support/tools.js";

const python = findTool("python3 with scikit-learn");
const script = join(ROOT, "examples", "sklearn_proxy.py");

test.skipIf(!python)("the Python example's own commands run, and its model beats the linear one", async () => {
  const folder = tempFolder();
  const small = sets({ "scenarios.count": 1000, "stageOne.innerPaths": 20, "stageTwo.innerPaths": 8 });
  let output = "";
  for (const [, program, words] of readFileSync(script, "utf8").matchAll(/^ {4}(tailnest|python3) (.*)$/gm)) {
    const args = words.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', "").replace("qpr", "mlr"));
    if (program === "python3") execFileSync(python, [script, ...args.slice(1)], { cwd: folder });
    else output = await commandOutput(folder, [...args, ...(args[0] === "export" ? [] : small), "--json"]);
  }
  const [, linear, own] = JSON.parse(output).proxies;
  expect(own.name).toBe("sklearn");
  expect(own.errors.trueRmse).toBeLessThan(0.7 * linear.errors.trueRmse);
});
