// Feeds damaged files to the readers: npm run fuzz -- [--seed 1] [--seconds 60] [--only xlsx]
// A reading must give finite numbers or an InputError, within the caps. Under a checksum, it must give the clean numbers.
import { fork } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const CAPS = { caseSeconds: 10, heapMegabytes: 512, residentMegabytes: 1024 };

const text = (fallback) => ({ type: "string", default: fallback });
const { values: flags } = parseArgs({
  options: { seed: text("1"), seconds: text("60"), only: text(""), folder: text(""), first: text("0") },
});

/** In a process of its own: tries one case after another, and says which before it starts. */
async function tryCases() {
  const { InputError } = await import("../dist/input/error.js");
  const { RandomStream } = await import("../dist/math/random.js");
  const { damage } = await import("./fuzz/damage.js");
  const samples = (await import("./fuzz/samples.js")).SAMPLES.filter(({ name }) => name.includes(flags.only));
  const path = join(flags.folder, "case");
  const send = (message) => new Promise((sent) => process.send(message, sent));
  const clean = [];
  for (const { bytes, read } of samples) {
    writeFileSync(path, bytes);
    clean.push(String(await read(path)));
  }
  for (let number = Number(flags.first); ; number++) {
    const sample = samples[number % samples.length];
    const { bytes, isSealed } = damage(sample, new RandomStream([Number(flags.seed), "fuzz", number]));
    writeFileSync(path, bytes);
    await send({ number, name: sample.name });
    const outcome = await sample.read(path).then(
      (numbers) => {
        if (!numbers.every(Number.isFinite)) return { fault: "a number is not finite" };
        return isSealed && String(numbers) !== clean[number % samples.length] ? { fault: "other numbers" } : {};
      },
      (error) => (error instanceof InputError ? { isRefused: true } : { fault: error.stack }),
    );
    if (process.resourceUsage().maxRSS > CAPS.residentMegabytes * 1024) outcome.fault = "over the cap on memory";
    await send({ outcome });
    if (outcome.fault) return;
  }
}

/** Watches that process, and starts another after each finding. */
async function watch() {
  const folder = mkdtempSync(join(tmpdir(), "tailnest-fuzz-"));
  const end = Date.now() + 1000 * Number(flags.seconds);
  const tally = {};
  let [current, findings] = [{ number: -1 }, 0];
  while (Date.now() < end) {
    const first = current.number + 1;
    const child = fork(
      fileURLToPath(import.meta.url),
      ["--seed", flags.seed, "--only", flags.only, "--folder", folder, "--first", String(first)],
      { execArgv: [`--max-old-space-size=${CAPS.heapMegabytes}`] },
    );
    let fault = "the process died";
    const stop = (cause) => {
      if (!child.killed) fault = cause;
      child.kill("SIGKILL");
    };
    let timer;
    child.on("message", ({ outcome, ...started }) => {
      if (child.killed) return;
      clearTimeout(timer);
      timer = setTimeout(stop, 1000 * CAPS.caseSeconds, "over the cap on time");
      if (!outcome) current = started;
      tally[current.name] ??= { read: 0, refused: 0 };
      if (outcome?.fault || (outcome && Date.now() > end)) stop(outcome.fault);
      else if (outcome) tally[current.name][outcome.isRefused ? "refused" : "read"]++;
    });
    await new Promise((closed) => child.on("close", closed));
    clearTimeout(timer);
    if (current.number < first) throw new Error("the clean samples could not be read");
    if (!fault) break;
    const kept = join(folder, `finding-${++findings}`);
    copyFileSync(join(folder, "case"), kept);
    console.log(`${kept}: case ${current.number}, ${current.name}: ${fault.split("\n").slice(0, 3).join("\n")}`);
  }
  console.table(tally);
  console.log(`seed ${flags.seed}: ${current.number + 1} cases, ${findings} findings`);
  if (findings === 0) rmSync(folder, { recursive: true });
  process.exitCode = findings === 0 ? 0 : 1;
}

await (flags.folder ? tryCases() : watch());
