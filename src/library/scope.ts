// What holds for the length of one command, whether the command line or a program gave it.
import { AsyncLocalStorage } from "node:async_hooks";
import { remarks } from "../input/remarks.js";
import { withPinnedFiles } from "../io/pins.js";

/** Commands may run side by side, and each must hear only its own remarks. */
const running = new AsyncLocalStorage<Set<string>>();

/** Runs `work` with its input files pinned. `onRemark` hears each of its readers' remarks once. */
export async function asCommand<Result>(
  onRemark: (text: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const heard = new Set<string>();
  const failures: unknown[] = [];
  function hear(message: unknown): void {
    const text = String(message);
    if (running.getStore() !== heard || heard.has(text)) return;
    heard.add(text);
    // A subscriber that throws would end the process.
    try {
      onRemark(text);
    } catch (error) {
      failures.push(error);
    }
  }
  remarks.subscribe(hear);
  try {
    const result = await running.run(heard, () => withPinnedFiles(work));
    if (failures.length > 0) throw failures[0];
    return result;
  } finally {
    remarks.unsubscribe(hear);
  }
}
