import { readFileSync } from "node:fs";

/** Node reserves 10 GB of addresses for each WebAssembly memory, so that it need not check each access. */
export const ADDRESS_SPACE_ADVICE =
  'If "ulimit -v" is set, lift it, or run Node 20.15 or later with --disable-wasm-trap-handler, as by setting NODE_OPTIONS=--disable-wasm-trap-handler.';

/** A fresh instance of the module built from `assembly/<name>.ts`, with its own memory. */
export function loadKernel<Exports>(name: string): Exports & { readonly memory: WebAssembly.Memory } {
  // Going through the package's root finds the build from both src/ and dist/.
  const bytes = readFileSync(new URL(`../../dist/kernels/${name}.wasm`, import.meta.url));
  try {
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    return instance.exports as Exports & { readonly memory: WebAssembly.Memory };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Error(`there is no room for WebAssembly's memory. ${ADDRESS_SPACE_ADVICE}`, { cause: error });
  }
}
