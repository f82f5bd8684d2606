import { Piscina } from "piscina";

/** Worker threads, which start with the first task and let the process exit while they are idle. */
export class ThreadPool {
  private workers: Piscina | undefined;
  private isClosed = false;

  constructor(readonly threads: number) {}

  /**
   * Calls the default export of `module` on a worker. `module` is a path from the top of the build, such as
   * "jobs.js". Typed arrays are copied, unless they lie in shared memory.
   */
  run<Task, Result>(module: string, task: Task): Promise<Result> {
    if (this.isClosed) return Promise.reject(new Error("the threads have been stopped"));
    this.workers ??= new Piscina({ minThreads: this.threads, maxThreads: this.threads });
    return this.workers.run(task, { filename: new URL(`../../dist/${module}`, import.meta.url).href });
  }

  /** Stops the threads, and with them any task that is still running. */
  async close(): Promise<void> {
    this.isClosed = true;
    // A result that was already on its way reaches the stopped pool as an error, which would end the process.
    await this.workers?.on("error", () => {}).destroy();
  }
}
