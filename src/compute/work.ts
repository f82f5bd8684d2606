// What every command that computes has in common: its resources, its lock, and steps that can be resumed.
import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { HopelessError, InputError } from "../input/error.js";
import { removeLeftDrafts } from "../io/atomic.js";
import { digest, inputChecksums } from "../io/checksum.js";
import { requireWritable } from "../io/destination.js";
import { Journal } from "../io/journal.js";
import { type Lock, takeLock } from "../io/lock.js";
import { pinnedPaths, withPinnedFiles } from "../io/pins.js";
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
  /** Whether each step stores its result before it returns. Otherwise its checkpoint must last until the command ends. */
  protected readonly stepsStoreResults: boolean = false;
  /** The checkpoints of finished steps. */
  private readonly kept = new Set<string>();
  private lock: Lock | undefined;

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
    const lock = takeLock(join(checkpoints, "lock"));
    if ("holder" in lock) {
      const { pid, host, isRemote } = lock.holder;
      const holder = pid === undefined ? "" : ` (process ${pid} on ${host})`;
      const lapse = isRemote ? " If it has died, its lock lapses within a minute." : "";
      throw new InputError(
        `another run of ${this.name} is using this workspace${holder}. Wait for it, or choose another name or --out.${lapse}`,
      );
    }
    this.lock = lock;
    try {
      for (const folder of Object.values(this.workspace)) removeLeftDrafts(folder);
      // What has been read already is digested now, so that the user may change it while the work goes on.
      if (!this.stepsStoreResults) await inputChecksums(pinnedPaths());
      const result = await withPinnedFiles(use);
      this.requireLock();
      for (const path of this.kept) rmSync(path, { force: true });
      return result;
    } finally {
      lock.release();
      for (const folder of [checkpoints, dirname(checkpoints)]) removeIfEmpty(folder);
    }
  }

  private requireLock(): void {
    if (!this.lock?.isLost()) return;
    throw new InputError(
      `another run of ${this.name} took over this workspace while this one was silent. Wait for it, and run this command again.`,
    );
  }

  /**
   * Does a piece of work under a name that the user sees, and times it. Its finished jobs are kept until its result is
   * stored. After an interruption, the same step finds them again.
   */
  async step<Result>(name: string, work: (context: StepContext) => Promise<Result>): Promise<Result> {
    const { pool, executor, backend, observer } = this.resources;
    const stem = join(
      this.workspace.checkpoints,
      `${name.replaceAll(/\W+/g, "-").slice(0, 40)}-${digest(name).slice(0, 8)}`,
    );
    const [journalPath, snapshotPath] = [`${stem}.journal`, `${stem}.snapshot`];
    const paths = [journalPath, snapshotPath];
    this.requireLock();
    if (paths.some((path) => existsSync(path) && !this.kept.has(path)))
      observer.note(`${name}: resuming from a checkpoint, where it is sound and fits`);
    const journal = new Journal(journalPath);
    const start = performance.now();
    let seconds: number | undefined;
    let isNeeded = !this.stepsStoreResults;
    observer.start(name);
    try {
      const result = await work({
        pool,
        backend,
        executor: journaled(executor, journal),
        snapshot: (settings) => snapshotFile(snapshotPath, settings),
        onProgress: observer.progress,
      });
      this.requireLock();
      if (isNeeded) for (const path of paths) this.kept.add(path);
      seconds = (performance.now() - start) / 1000;
      this.timings.set(name, (this.timings.get(name) ?? 0) + seconds);
      return result;
    } catch (error) {
      isNeeded = !(error instanceof HopelessError);
      throw error;
    } finally {
      journal.close();
      if (!isNeeded) for (const path of paths) rmSync(path, { force: true });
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
