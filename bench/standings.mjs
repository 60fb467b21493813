// Compares the libraries' times on one workload. `times` maps a label of libraries.mjs to
// nanoseconds, or to a word for why there are none.
import { formatTime } from "./harness.mjs";

/** The peers that the summary names, whether or not they are the fastest. */
const WELL_KNOWN = ["awilix", "inversify", "tsyringe"];
const FAR_BEHIND = 3;

function isPeer(label) {
  return !/^(rulewire|hand|\()/.test(label);
}

/** The label and time of the fastest peer whose label starts so, or an empty list. */
function fastestPeer(times, prefix = "") {
  return [...times]
    .filter(([label, ns]) => isPeer(label) && label.startsWith(prefix) && typeof ns === "number")
    .sort(([, a], [, b]) => a - b)[0] ?? [];
}

/** Whether a further round could bring the library's time into the summary. */
export function isInTheRunning(times, label) {
  const [, best] = fastestPeer(times, WELL_KNOWN.find((name) => label.startsWith(name)));
  return label.startsWith("rulewire") || isPeer(label) && times.get(label) <= FAR_BEHIND * best;
}

export function formatCell(time) {
  return typeof time === "number" ? formatTime(time) : time ?? "";
}

export const SUMMARY_HEADINGS = [
  "rulewire",
  "jit: false",
  "fastest peer",
  "which",
  "rulewire ÷ that",
  ...WELL_KNOWN,
];

/** A library that is wired in two ways is shown by the faster one. */
export function summarise(times) {
  const [label = "", best] = fastestPeer(times);
  const ratio = times.get("rulewire") / best;
  return [
    ...[times.get("rulewire"), times.get("rulewire, jit: false"), best].map(formatCell),
    label,
    ratio > 0 ? ratio.toFixed(2) : "",
    ...WELL_KNOWN.map((name) => formatCell(fastestPeer(times, name)[1])),
  ];
}
