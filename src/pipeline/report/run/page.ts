// The report of one run. docs/guides/report.md says how to read it.

import { basisSection } from "../../../report/basis.js";
import type { Content } from "../../../report/markup.js";
import { notes, page, reproduceSection, section } from "../../../report/page.js";
import { nameCell, table } from "../../../report/table.js";
import { formatCount, formatDuration } from "../../../text/format.js";
import { counted } from "../../../text/wording.js";
import type { RunData } from "../run-data.js";
import { accuracySection } from "./accuracy.js";
import { answerSection, methodSection } from "./answer.js";
import { cvarFigure } from "./cvar.js";
import { distributionSection } from "./distribution.js";
import { estimatesSection } from "./estimates.js";
import { hedgeSection } from "./hedge.js";
import { evidenceSection, reserveSection } from "./reserve.js";
import { tailFoundFigure } from "./tail-found.js";
import { viewOf } from "./view.js";
import { worstPathsSection } from "./worst-paths.js";

function timesSection({ times, threads }: RunData): Content {
  if (times.length === 0) return null;
  return section(
    "Time taken",
    table(
      [
        { header: "Step", text: true, cell: ({ step }) => nameCell(step) },
        { header: "Time", cell: ({ seconds }) => (seconds === null ? "-" : formatDuration(seconds)) },
        { header: "Source", text: true, cell: ({ reused }) => reused && "an earlier run" },
      ],
      times,
    ),
    notes(
      `This run had ${counted(threads, "thread")}. `,
      times.some(({ reused }) => reused) &&
        "A step that was already stored shows the time that it took when it was computed.",
    ),
  );
}

/** The whole of report.html. */
export function renderRunPage(data: RunData): string {
  const view = viewOf(data);
  const { name, scenarios, reserve } = data.results;
  const margins = [tailFoundFigure(view), cvarFigure(view)];
  return page(
    {
      title: `${reserve === undefined ? "Tail risk" : "Reserve"}: ${name}`,
      subtitle: `${data.subject}. ${formatCount(scenarios)} scenarios.`,
    },
    [
      reserve ? reserveSection(view, reserve) : answerSection(view),
      basisSection(data.assumptions, data),
      methodSection(view),
      distributionSection(view),
      hedgeSection(view),
      reserve && evidenceSection(view),
      margins.some(Boolean) && section("Finding the tail", margins),
      accuracySection(view),
      estimatesSection(view),
      worstPathsSection(view),
      timesSection(data),
      reproduceSection(data, "tailnest run settings.yaml"),
    ],
  );
}
