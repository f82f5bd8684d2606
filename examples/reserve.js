// The reserve of a small book, on the built-in book-reserve's funds, market and expenses. It writes to the current folder.
import { run } from "tailnest";

// These sizes are for a quick look. Leave them out, and set book.file, for a book of your own.
const { reserve, files } = await run("book-reserve", {
  set: {
    "book.synthetic": 12,
    "hedge.everyMonths": 12,
    horizonMonths: 120,
    "scenarios.count": 100,
    proxies: [{ type: "delta", steps: 500 }],
    "stageTwo.policies": "all",
  },
});

console.log(`reserve ${reserve.value.toFixed(2)}, on a cash value of ${reserve.cashValue.toFixed(2)}`);
console.log(`CTE 70 ${reserve.bestEfforts.toFixed(2)} with the hedge, and ${reserve.adjusted.toFixed(2)} without`);
console.log(reserve.reliable ? "reliable" : `in doubt: ${reserve.doubted.join(", ")}`);
console.log(`The report is ${files.report}`);
