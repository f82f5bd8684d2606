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
  function hear(message: unknown): void {
    const text = String(message);
    if (running.getStore() !== heard || heard.has(text)) return;
    heard.add(text);
    onRemark(text);
  }
  remarks.subscribe(hear);
  try {
    return await running.run(heard, () => withPinnedFiles(work));
  } finally {
    remarks.unsubscribe(hear);
  }
}
