import { Html } from "./markup.js";

// A plot shrinks with the screen, so on a narrow one its type is set larger. figure.ts leaves margins for that.
export const STYLESHEET = new Html(`
* { box-sizing: border-box; }
html { color: #1b1f24; background: #fff; font: 16px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
body { max-width: 60rem; margin: 0 auto; padding: 2rem 1.5rem 4rem; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2.5rem 0 .75rem; padding-bottom: .25rem; border-bottom: 1px solid #c9ced6; font-size: 1.3rem; }
h3 { margin: 1.5rem 0 .25rem; font-size: 1rem; }
p, li, figcaption, .notes { max-width: 46rem; }
header p { margin: .25rem 0 0; color: #525a65; }
time { white-space: nowrap; }
code, pre { font: .85rem/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { padding: .75rem 1rem; background: #f4f5f7; white-space: pre-wrap; columns: 16rem; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .75rem; margin: 1rem 0; }
.cards div { container-type: inline-size; padding: .75rem 1rem; border: 1px solid #c9ced6; border-radius: 6px; }
.cards dt, .cards .note { color: #525a65; font-size: .85rem; }
.cards dd { margin: 0; }
.cards .value { font-size: min(1.7rem, 150cqi / var(--characters)); font-weight: 600; line-height: 2.2rem; white-space: nowrap; }
.basis > div { display: grid; grid-template-columns: 7rem minmax(0, 39rem); gap: .25rem 1rem; margin: .4rem 0; }
.basis dt { font-weight: 600; }
.basis dd { grid-column: 2; margin: 0; }
.warning { margin: 1rem 0; padding: .75rem 1rem; border: 2px solid #b3261e; border-left-width: 10px; background: #fdf0ef; }
.warning ul { margin: .25rem 0 0; padding-left: 1.25rem; }
.warning > strong, .alarm { color: #b3261e; font-weight: 700; }
.scroll { margin: .75rem 0; overflow-x: auto; }
table { border-collapse: collapse; font-size: .8rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .25rem .45rem; border-bottom: 1px solid #e3e6ea; text-align: right; }
th { border-bottom-color: #1b1f24; line-height: 1.25; vertical-align: bottom; }
.text { text-align: left; }
.name { display: inline-block; width: max-content; max-width: 12rem; vertical-align: top; overflow-wrap: anywhere; }
tr.marked { background: #e8f1f8; font-weight: 600; }
figure { margin: 1.25rem 0; }
figure > h3 { margin-top: 0; }
figcaption, .notes { margin-top: .5rem; color: #525a65; font-size: .875rem; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; margin: .25rem 0; padding: 0; font-size: .85rem; list-style: none; }
.swatch { margin-right: .35rem; vertical-align: middle; }
.drawing { max-width: 46rem; }
svg.plot { display: block; width: 100%; height: auto; font-family: inherit; font-size: 12px; }
.panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(13rem, 1fr)); gap: .75rem .5rem; }
.panels h4 { margin: 0; font-size: .85rem; }
.panels svg.plot { font-size: 13px; }
@media screen and (max-width: 540px) {
  body { padding: 1.25rem .9rem 3rem; }
  h1 { font-size: 1.5rem; }
  .cards div { padding: .5rem .6rem; }
  .cards .note { font-size: .75rem; }
  .basis > div { display: block; }
  td { white-space: nowrap; }
  .name { white-space: normal; }
  .drawing svg.plot { font-size: 19px; }
  .panels { grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); }
  .panels svg.plot { font-size: 15px; }
  .scroll { background: linear-gradient(to left, #fff 50%, #fff0) right / 3rem 100% no-repeat local,
    linear-gradient(to left, #0004, #0000) right / .9rem 100% no-repeat; }
}
@page { margin: 16mm 14mm; }
@media print {
  html { font-size: 13px; print-color-adjust: exact; }
  body { max-width: none; padding: 0; }
  h2, h3, h4, .legend { break-after: avoid; }
  figure, tr, #errors, .cards, .warning, .panels > div { break-inside: avoid; }
  .drawing { max-width: 42rem; }
  .panels { grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr)); }
  .scroll { overflow: visible; }
  table { font-size: .7rem; }
  .name { max-width: 9rem; }
  th, td { padding: .2rem .25rem; }
}
`);
