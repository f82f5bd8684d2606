// Writes the JSON Schemas and the types of the specs, from the build.
import { writeFileSync } from "node:fs";
import { specFiles } from "./spec-files.js";

for (const [path, text] of Object.entries(specFiles())) writeFileSync(new URL(`../${path}`, import.meta.url), text);
