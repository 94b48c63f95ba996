// Groups the findings that report the same fault in several archives, so that it is printed once.
import { shortKey } from "../../model/key.js";
import type { Finding } from "../../model/reports/finding.js";
import type { Severity } from "../../model/rule.js";
import { count } from "../../model/text.js";

/** A group of findings that differ only in their archive. */
export interface Fault {
  readonly first: Finding;
  /** The remarks to print, each as "topic: text": the other archives, the notes of all the findings, and the help. */
  readonly remarks: readonly string[];
}

function withoutArchive(text: string, { archive }: Finding): string {
  return archive ? text.replaceAll(archive, "\0") : text;
}

function faultKey(finding: Finding): string {
  const { rule, severity, path, message, help, locations } = finding;
  const places = locations.map(({ file, line, column }) => [file, line, column]);
  return JSON.stringify([rule, severity, path, places, withoutArchive(`${message}\n${help}`, finding)]);
}

const FILES_SHOWN = 3;

/** Shortens the list of `file:` notes, of which a fault may have thousands. The JSON report keeps them all. */
function withFewFiles(notes: readonly string[]): string[] {
  const files = notes.filter((note) => note.startsWith("file: ")).length;
  let seen = 0;
  return notes.flatMap((note) => {
    if (files <= FILES_SHOWN + 1 || !note.startsWith("file: ") || ++seen <= FILES_SHOWN) return note;
    return seen === files ? `file: and ${files - FILES_SHOWN} more, which --format json lists` : [];
  });
}

function remarksOn(first: Finding, others: readonly Finding[]): string[] {
  const notes = new Map<string, string>();
  const timesNamed = new Map<string | undefined, number>();
  for (const finding of [first, ...others]) {
    timesNamed.set(finding.archive, (timesNamed.get(finding.archive) ?? 0) + 1);
    for (const note of finding.notes) {
      const key = withoutArchive(note, finding);
      if (!notes.has(key)) notes.set(key, note);
    }
  }
  // Two builders may publish the same name, and then the builder is named too.
  const names = others.flatMap(({ archive, builder }) =>
    archive && builder && timesNamed.get(archive) !== 1
      ? `${archive} (${builder})`
      : (archive ?? builder ?? []),
  );
  const alsoIn = names.length > 0 ? [`also in: ${names.join(", ")}`] : [];
  return [...alsoIn, ...withFewFiles([...notes.values()]), `help: ${first.help}`];
}

export function groupFaults(findings: readonly Finding[]): Fault[] {
  const groups = new Map<string, { first: Finding; others: Finding[] }>();
  for (const finding of findings) {
    const key = shortKey(faultKey(finding));
    const group = groups.get(key);
    if (group) group.others.push(finding);
    else groups.set(key, { first: finding, others: [] });
  }
  return Array.from(groups.values(), ({ first, others }) => ({ first, remarks: remarksOn(first, others) }));
}

export function countOf(severity: Severity, findings: readonly Finding[]): number {
  return findings.filter((finding) => finding.severity === severity).length;
}

/** Returns the number of findings of each severity, such as "2 errors, 1 warning". */
export function severityCounts(findings: readonly Finding[]): string {
  return (["error", "warning", "note"] as const)
    .filter((severity) => countOf(severity, findings) > 0)
    .map((severity) => count(countOf(severity, findings), severity))
    .join(", ");
}
