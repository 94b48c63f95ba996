// Formats a report as SARIF 2.1.0. Section numbers are those of the OASIS standard.
import { basename, isAbsolute, resolve } from "node:path";
import type * as Sarif from "sarif";
import manifest from "../../../package.json" with { type: "json" };
import { isUrl } from "../../io/url.js";
import type { Finding } from "../../model/reports/finding.js";
import type { Report } from "../../model/reports/report.js";
import type { RuleInfo, Severity } from "../../model/rule.js";
import type { Location } from "../../model/source.js";
import { printable } from "../text/lines.js";
import { locationRemark, placesIn } from "./paths.js";
import type { Places } from "./paths.js";
import { caveats } from "./text.js";

const SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";

/** Viewers turn `[text](target)` into a link, even in plain text (3.11.6), so that pattern is broken up. */
function message(...lines: string[]): Sarif.Message {
  return { text: lines.map(printable).join("\n").replaceAll("](", "] (") };
}

/** The path goes through a Buffer, which replaces the lone surrogates that `encodeURIComponent` rejects. */
function uriOf(path: string): string {
  return Buffer.from(path).toString().split("/").map(encodeURIComponent).join("/");
}

function physical({ file, line, column, endLine, endColumn, label }: Location): Sarif.Location {
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file), uriBaseId: "%SRCROOT%" },
      region: { startLine: line, startColumn: column, endLine, endColumn },
    },
    message: label ? message(label) : undefined,
  };
}

/**
 * Returns a relative path for a finding that lies in no file of the repository: a URL's host and path, or the last
 * name of an outside path. GitHub rejects the whole upload if a result has no location or has an http URI.
 */
function nameOf({ archive, path, builder, locations }: Finding): string {
  const name = archive ?? path ?? locations[0]?.file ?? builder ?? "";
  if (isUrl(name)) return name.replace(/^\w+:\/+/, "").replace(/(^|\/)\.\.(?=\/|$)/g, "");
  const relative = isAbsolute(name) || name.split(/[\\/]/).includes("..") ? basename(resolve(name)) : name;
  return relative || ".";
}

/** GitHub requires a region, so a finding about a whole file is at the file's start. */
function wholeFile(file: string): Sarif.Location {
  return physical({ file, line: 1, column: 1, endLine: 1, endColumn: 1, label: "", snippet: "" });
}

function result(
  finding: Finding,
  { inside, outside, subject }: Places,
  rules: readonly RuleInfo[],
): Sarif.Result {
  const { rule, severity, notes, help, fingerprint, builder, archive, path } = finding;
  const [primary, ...related] = inside.map(physical);
  return {
    ruleId: rule,
    ruleIndex: rules.findIndex(({ id }) => id === rule),
    level: severity,
    message: message(finding.message, ...outside.map(locationRemark), ...notes, `help: ${help}`),
    locations: [primary ?? wholeFile(subject ?? nameOf(finding))],
    relatedLocations: related.map((location, index) => ({ id: index + 1, ...location })),
    partialFingerprints: { "codesignAudit/v1": fingerprint },
    properties: { builder, archive, path },
  };
}

function configurationOf(severity: Severity | "off"): Sarif.ReportingConfiguration {
  return severity === "off" ? { enabled: false } : { level: severity };
}

function descriptor({ id, severity, summary, page }: RuleInfo): Sarif.ReportingDescriptor {
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: page, markdown: page },
    defaultConfiguration: configurationOf(severity),
  };
}

export function sarifLog(report: Report, rules: readonly RuleInfo[]): Sarif.Log {
  const placesOf = placesIn(report);
  const notifications: Sarif.Notification[] = [
    ...report.failures.map((failure) => ({ level: "error" as const, message: message(failure.message) })),
    ...caveats(report).map((caveat) => ({ level: "note" as const, message: message(caveat) })),
  ];
  return {
    $schema: SCHEMA,
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: manifest.name, version: manifest.version, rules: rules.map(descriptor) } },
        invocations: [
          { executionSuccessful: report.failures.length === 0, toolExecutionNotifications: notifications },
        ],
        columnKind: "utf16CodeUnits",
        results: report.findings.map((finding) => result(finding, placesOf(finding), rules)),
      },
    ],
  };
}
