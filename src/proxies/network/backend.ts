import { createRequire } from "node:module";
import type * as Tfjs from "@tensorflow/tfjs-core";
import type { Backend } from "../../compute/work.js";
import { InputError } from "../../input/error.js";

const NATIVE = "@tensorflow/tfjs-node";

/** Throws an InputError unless the backend can run here. For the native one, this also makes it tfjs's backend. */
export async function requireBackend(backend: Backend): Promise<void> {
  if (backend === "wasm") return;
  const require = createRequire(import.meta.url);
  try {
    // libtensorflow otherwise lists the processor's features on standard error.
    process.env.TF_CPP_MIN_LOG_LEVEL ??= "2";
    const native: typeof Tfjs = require(NATIVE);
    if (!(await native.setBackend("tensorflow"))) throw new Error("its backend did not start");
    // On some versions of Node the binding loads, and fails only when it is used.
    native.tidy(() => void native.concat([native.ones([1]), native.ones([1])]).dataSync());
  } catch (error) {
    const reason = (error instanceof Error ? error.message : String(error)).split("\n")[0];
    const state = reason.includes(`Cannot find module '${NATIVE}'`) ? "is not installed" : `does not load (${reason})`;
    // In a clone of tailnest, npm skips the optional peer unless the flag makes it a dependency.
    throw new InputError(
      `the tensorflow backend needs ${NATIVE}, which ${state}. Run "npm install ${NATIVE} --save-prod" on Node 20 ` +
        "or 22 with network access, or leave out --backend to use the built-in wasm backend.",
    );
  }
}
