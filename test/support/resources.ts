// Runs jobs on the test's own thread, through the same check of their input as a worker makes.
import { fileURLToPath } from "node:url";
import { JOB_SCRIPT, threadExecutor } from "../../src/compute/job.js";
import { ThreadPool } from "../../src/compute/thread-pool.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { tempFolder } from "./cli.js";

const nothing = () => {};

export const workers = {
  executor: { slots: 1, run: async (job, input) => job.run(job.input.parse(input)) },
  onProgress: nothing,
};

export function resources() {
  return {
    root: tempFolder(),
    executor: workers.executor,
    observer: { start: nothing, progress: nothing, end: nothing, note: nothing },
  };
}

/** Gives `use` resources whose jobs run on two threads. */
export async function onTwoThreads(use) {
  const pool = new ThreadPool(2);
  try {
    return await use({ ...resources(), executor: threadExecutor(pool, JOB_SCRIPT) });
  } finally {
    await pool.close();
  }
}

export function overrides(values) {
  return Object.entries(values).map(([key, value]) => parseOverride(`${key}=${JSON.stringify(value)}`));
}

export const GAN_FILE = fileURLToPath(new URL("../../../shared/data/portfolio/gan_inforce_190.csv", import.meta.url));
