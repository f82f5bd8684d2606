import { z } from "zod";
import type { ThreadPool } from "./thread-pool.js";

/**
 * A kind of work that any thread or machine can do. Its input and output are plain data and typed arrays, and the
 * output depends on the input alone, bit for bit. src/jobs.ts lists every job.
 */
export interface Job<Input, Output> {
  /** "<family>.<verb>" */
  readonly name: string;
  /** Bounds the input, as it may come from the network. */
  readonly input: z.ZodType<Input>;
  run(input: Input): Output;
  /** True where saving the output would cost about as much as computing it again. */
  readonly isBulky?: boolean;
}

export function defineJob<Input, Output>(job: Job<Input, Output>): Job<Input, Output> {
  return job;
}

/** Runs jobs, on this machine's threads or on a cluster. */
export interface Executor {
  /** How many jobs to have under way, so that no worker waits. */
  readonly slots: number;
  run<Input, Output>(job: Job<Input, Output>, input: Input): Promise<Output>;
}

/** The worker script, as a path from the top of the build. */
export const JOB_SCRIPT = "jobs.js";

/** What a worker is sent. */
export interface JobRequest {
  readonly name: string;
  readonly input: unknown;
}

/** `module` is the build's worker script, whose default export takes a JobRequest. */
export function threadExecutor(pool: ThreadPool, module: string): Executor {
  return { slots: 3 * pool.threads, run: ({ name }, input) => pool.run(module, { name, input }) };
}

/** A schema for a typed array in a job's input. */
export function typedArray<Values>(type: new (length: number) => Values): z.ZodType<Values> {
  return z.custom<Values>((value) => value instanceof type);
}

/** The key of a random stream, in a job's input. */
export const streamKeySchema = z
  .array(z.union([z.string().max(100), z.number()]))
  .max(8)
  .readonly();
