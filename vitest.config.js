import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** These start whole commands over and over, which takes too long for `npm test`. `npm run test:commands` runs them, as CI does. */
const COMMANDS = [
  "test/cli/{book-repeats,main,machine,resume}.test.ts",
  "test/compute/queue/cluster.test.ts",
  "test/docs.test.ts",
  "test/library/{api,commands}.test.ts",
  "test/pipeline/reserve-academy.test.ts",
  "test/stored-work.test.ts",
];

export default defineConfig(({ mode }) => ({
  // Tests name the source, but run its build, as the threads do. Loaded by Node itself, and once for many test files,
  // numeric code runs several times faster than through Vite.
  resolve: { alias: [{ find: /^(\.\.\/)+src\//, replacement: fileURLToPath(new URL("dist/", import.meta.url)) }] },
  test: {
    ...(mode === "commands" ? { include: COMMANDS } : { include: ["test/**/*.test.ts"], exclude: COMMANDS }),
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
  },
}));
