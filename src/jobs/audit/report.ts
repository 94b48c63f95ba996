// Joins the verdicts on real archives into one report.
import { matchesGlob } from "../../config/glob.js";
import type { Config } from "../../model/config.js";
import type { AuditReport } from "../../model/reports/audit.js";
import { createReport } from "../../model/reports/report.js";
import { toFindings } from "../shared/findings.js";
import { reportSignature, signatureCaveats, someOf } from "../shared/signature-report.js";
import { listArchives, unopenedCaveats } from "../shared/unopened.js";
import type { Diagnostics } from "./diagnostics.js";
import type { ArchiveResult } from "./run-rules.js";

/** What was not looked at: the signatures of archives that await the signer, and the inside of containers. */
function omissionsOf(audited: readonly ArchiveResult[]): string[] {
  const named = ({ report }: ArchiveResult, path: string) =>
    audited.length > 1 ? `${report.name}/${path}` : path;
  const unsigned = audited.filter(({ verified }) => !verified);
  const containers = unsigned.flatMap((it) => it.containers.map((path) => named(it, path)));
  const omissions = unopenedCaveats(
    audited.flatMap(
      (it) => it.verified?.unopened.map((file) => ({ ...file, path: named(it, file.path) })) ?? [],
    ),
  );
  if (containers.length > 0) {
    omissions.unshift(
      `archives that the signer does not open, as they are not zips: ${listArchives(containers)}`,
    );
  }
  if (unsigned.length > 0) {
    const names = someOf(unsigned.map(({ report }) => report.name));
    omissions.unshift(`signatures: no signature was checked at the unsigned stage of ${names}`);
  }
  return omissions;
}

function caveatsOf(audited: readonly ArchiveResult[], { signers }: Config): string[] {
  const caveats = omissionsOf(audited);
  const code = audited.flatMap(({ verified }) => verified?.code ?? []);
  const blind = audited.filter(({ verified, hadLists }) => verified?.code.length && !hadLists);
  if (blind.length > 0) {
    const remedy = blind.some(({ report }) => report.builder) ? "" : " (pass --checkout or --lists)";
    caveats.push(
      `entitlements in ${someOf(blind.map(({ report }) => report.name))}, as no lists are known${remedy}`,
    );
  }
  const unpinned = code.filter((it) => it.signature.status === "valid" && it.expectedSigners.length === 0);
  if (unpinned.length > 0) {
    const paths = someOf([...new Set(unpinned.map(({ signature }) => signature.path))]);
    caveats.push(
      `whether the signer of ${paths} is the one you expect (pin it with "signers" in the config)`,
    );
  }
  const applied = new Set(code.flatMap((it) => it.expectedSigners));
  const idle = signers.filter((pin) => !applied.has(pin)).map(({ path }) => path);
  if (code.length > 0 && idle.length > 0)
    caveats.push(`signer pins that match nothing here: ${someOf(idle)}`);
  return [...caveats, ...signatureCaveats(code.map(({ signature }) => signature))];
}

/** An ignore that names a zip of the checkout holds for the real archive too, whatever that is called. */
function withAliases(config: Config, audited: readonly ArchiveResult[]): Config {
  const aliases = audited.flatMap(({ report: { name, publishedAs = name } }) =>
    config.ignore
      .filter(({ archive }) => archive && !matchesGlob(archive, name) && matchesGlob(archive, publishedAs))
      .map((ignore) => ({ ...ignore, archive: name })),
  );
  return { ...config, ignore: [...config.ignore, ...aliases] };
}

export function auditReport(
  audited: readonly ArchiveResult[],
  diagnostics: Diagnostics,
  config: Config,
): AuditReport {
  // An ignore is unused only if its rule ran on its archive, and archives at two stages meet different rules.
  const rules = (audited[0]?.rules ?? []).filter((rule) => audited.every((it) => it.rules.includes(rule)));
  const archives = audited.map(({ report }) => report);
  const judged = archives
    .filter(({ name, publishedAs = name }) => name === publishedAs)
    .map(({ name }) => name);
  const raised = [...diagnostics.raised, ...audited.flatMap((it) => it.raised)];
  const unverified = audited.flatMap(
    ({ report, verified }) => verified?.failures.map((message) => ({ input: report.name, message })) ?? [],
  );
  const report = createReport({
    findings: toFindings(raised, withAliases(config, audited), { rules, archives: judged }),
    signatures: audited.flatMap(
      ({ report, verified }) => verified?.signatures.map((it) => reportSignature(it, report.name)) ?? [],
    ),
    assumed: [...new Set(diagnostics.assumed), ...audited.flatMap((it) => it.assumed)],
    notChecked: [...diagnostics.notChecked, ...caveatsOf(audited, config)],
    failures: [...diagnostics.failures, ...unverified],
  });
  return { ...report, archives };
}
