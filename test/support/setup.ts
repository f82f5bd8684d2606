import { afterAll } from "vitest";
import { removeTempFolders } from "./cli.js";

// Node reads these certificates at every start, and no test reaches a host that needs them.
delete process.env.NODE_EXTRA_CA_CERTS;

afterAll(removeTempFolders);
