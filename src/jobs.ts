// The worker script, and the table of all jobs. A worker runs nothing that is not named here.
import { z } from "zod";
import type { Job, JobRequest } from "./compute/job.js";

/** By the first part of a job's name. A family's code loads when it is first needed. */
const families: Readonly<Record<string, () => Promise<{ readonly jobs: readonly unknown[] }>>> = {
  book: () => import("./contracts/book/value-job.js"),
  greeks: () => import("./greeks/jobs.js"),
  "hedged-book": () => import("./hedging/book/jobs.js"),
  hedging: () => import("./hedging/contract/jobs.js"),
  longevity: () => import("./longevity/jobs.js"),
  portfolio: () => import("./portfolio/jobs.js"),
  value: () => import("./value/simulate.js"),
};

export default async function runJob({ name, input }: JobRequest): Promise<unknown> {
  const [family] = name.split(".");
  const { jobs } = Object.hasOwn(families, family) ? await families[family]() : { jobs: [] };
  const job = (jobs as readonly Job<unknown, unknown>[]).find((known) => known.name === name);
  if (!job) throw new Error(`there is no job named ${JSON.stringify(name)}`);
  const parsed = job.input.safeParse(input);
  if (!parsed.success) throw new Error(`the input of the job ${name} is not valid: ${z.prettifyError(parsed.error)}`);
  return job.run(parsed.data);
}
