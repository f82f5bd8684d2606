// Work that survives an interruption. Each piece is stored under a checksum of all that it depends on, so one that
// was made with other settings or other code is never found.
import { readFile } from "node:fs/promises";
import { writeWholeFile } from "../io/atomic.js";
import { CHECKSUM_BYTES, checksum } from "../io/checksum.js";
import type { Journal } from "../io/journal.js";
import { pack, unpack } from "../io/packing.js";
import { buildId } from "../io/version.js";
import type { Executor, Job } from "./job.js";

/** Records each job's output as it finishes, and takes it from the journal when it is asked for again. */
export function journaled(executor: Executor, journal: Journal): Executor {
  return {
    get slots() {
      return executor.slots;
    },
    async run<Input, Output>(job: Job<Input, Output>, input: Input): Promise<Output> {
      if (job.isBulky) return executor.run(job, input);
      const key = checksum([buildId(), job.name, pack(input)]);
      const recorded = journal.read(key);
      if (recorded) return unpack(recorded) as Output;
      const output = await executor.run(job, input);
      journal.write(key, pack(output));
      return output;
    },
  };
}

/** The latest state of work that goes in sequence, such as training. */
export interface Snapshot<State> {
  /** Null if there is none that can be trusted. */
  load(): Promise<State | null>;
  save(state: State): Promise<void>;
}

export function snapshotFile<State>(path: string, settings: unknown): Snapshot<State> {
  const seal = (contents: Buffer): Buffer => checksum([buildId(), pack(settings), contents]);
  return {
    async load() {
      const bytes = await readFile(path).catch(() => Buffer.alloc(0));
      const contents = bytes.subarray(CHECKSUM_BYTES);
      return seal(contents).equals(bytes.subarray(0, CHECKSUM_BYTES)) ? (unpack(contents) as State) : null;
    },
    save(state) {
      const contents = pack(state);
      return writeWholeFile(path, [seal(contents), contents]);
    },
  };
}
