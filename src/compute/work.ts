// What every command that computes has in common: its resources, its lock, and steps that can be resumed.
import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { HopelessError, InputError } from "../input/error.js";
import { makeFolder, removeLeftDrafts, requireWritable } from "../io/atomic.js";
import { digest } from "../io/checksum.js";
import { Journal } from "../io/journal.js";
import { takeLock } from "../io/lock.js";
import type { Workers } from "./batches.js";
import { journaled, type Snapshot, snapshotFile } from "./checkpoints.js";
import type { Executor } from "./job.js";
import type { OnProgress } from "./progress.js";
import type { ThreadPool } from "./thread-pool.js";

import { type Workspace, workspaceOf } from "./workspace.js";

/** What runs the networks: tfjs's WebAssembly backend with the fused kernels, or the native binding. */
export type Backend = "wasm" | "tensorflow";

/** Hears how work goes. */
export interface Observer {
  start(step: string): void;
  progress: OnProgress;
  /** With no `seconds`, the step failed. */
  end(step: string, seconds?: number): void;
  note(text: string): void;
}

export const SILENT: Observer = { start() {}, progress() {}, end() {}, note() {} };

export interface Resources {
  /** The workspace's folder. */
  readonly root: string;
  /** This machine's threads, which train and predict. */
  readonly pool: ThreadPool;
  /** Runs simulation, on those threads or on a cluster. */
  readonly executor: Executor;
  readonly backend: Backend;
  readonly observer: Observer;
}

export interface StepContext extends Workers {
  readonly pool: ThreadPool;
  readonly backend: Backend;
  /** A place for the step's latest state. `settings` are all that the state depends on. */
  snapshot<State>(settings: unknown): Snapshot<State>;
}

/** One command's work under one name in the workspace, and what it has to say so far. */
export class Work {
  readonly workspace: Workspace;
  readonly warnings: string[] = [];
  /** Seconds by step, or null for one whose stored result was up to date. */
  readonly timings = new Map<string, number | null>();

  constructor(
    readonly name: string,
    readonly resources: Resources,
  ) {
    this.workspace = workspaceOf(resources.root, name);
  }

  /** Runs `use` as the only live work of this name in the workspace. Steps must run inside it. */
  async exclusively<Result>(use: () => Promise<Result>): Promise<Result> {
    const { checkpoints } = this.workspace;
    for (const folder of Object.values(this.workspace)) await requireWritable(folder);
    makeFolder(checkpoints);
    const lock = takeLock(join(checkpoints, "lock"));
    if ("holder" in lock) {
      const { pid, host } = lock.holder;
      const holder = pid === undefined ? "" : ` (process ${pid} on ${host})`;
      throw new InputError(
        `another run of ${this.name} is using this workspace${holder}. Wait for it, or choose another name or --out.`,
      );
    }
    try {
      for (const folder of Object.values(this.workspace)) removeLeftDrafts(folder);
      return await use();
    } finally {
      lock.release();
      for (const folder of [checkpoints, dirname(checkpoints)]) removeIfEmpty(folder);
    }
  }

  /**
   * Does a piece of work under a name that the user sees, and times it. Its finished jobs are kept until it returns,
   * so it should store its result before it does. After an interruption, the same step finds them again.
   */
  async step<Result>(name: string, work: (context: StepContext) => Promise<Result>): Promise<Result> {
    const { pool, executor, backend, observer } = this.resources;
    const stem = join(
      this.workspace.checkpoints,
      `${name.replaceAll(/\W+/g, "-").slice(0, 40)}-${digest(name).slice(0, 8)}`,
    );
    const [journalPath, snapshotPath] = [`${stem}.journal`, `${stem}.snapshot`];
    if (existsSync(journalPath) || existsSync(snapshotPath))
      observer.note(`${name}: resuming from a checkpoint, where it is sound and fits`);
    const journal = new Journal(journalPath);
    const start = performance.now();
    let seconds: number | undefined;
    let mayResume = false;
    observer.start(name);
    try {
      const result = await work({
        pool,
        backend,
        executor: journaled(executor, journal),
        snapshot: (settings) => snapshotFile(snapshotPath, settings),
        onProgress: observer.progress,
      });
      seconds = (performance.now() - start) / 1000;
      this.timings.set(name, (this.timings.get(name) ?? 0) + seconds);
      return result;
    } catch (error) {
      mayResume = !(error instanceof HopelessError);
      throw error;
    } finally {
      journal.close();
      if (!mayResume) for (const path of [journalPath, snapshotPath]) rmSync(path, { force: true });
      observer.end(name, seconds);
    }
  }

  skip(name: string): void {
    if (this.timings.has(name)) return;
    this.timings.set(name, null);
    this.resources.observer.note(`${name}: up to date`);
  }
}

function removeIfEmpty(folder: string): void {
  try {
    if (readdirSync(folder).length === 0) rmdirSync(folder);
  } catch {
    // Another run has just used or removed it.
  }
}
