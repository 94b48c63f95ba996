// The report stage of `audit`, which joins the results for all archives into one report.
import { matchesGlob } from "../../config/glob.js";
import type { Config } from "../../model/config.js";
import type { AuditReport } from "../../model/reports/audit.js";
import { createReport } from "../../model/reports/report.js";
import { toFindings } from "../shared/findings.js";
import { reportSignature, signatureCaveats, someOf } from "../shared/signature-report.js";
import { listArchives, unopenedCaveats } from "../shared/unopened.js";
import type { Diagnostics } from "./diagnostics.js";
import type { ArchiveResult } from "./run-rules.js";

/**
 * Returns the lines of `notChecked` for the signatures of archives that are not signed yet, and for unopened
 * containers.
 */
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
  const withoutLists = audited.filter(({ verified, hadLists }) => verified?.code.length && !hadLists);
  if (withoutLists.length > 0) {
    const remedy = withoutLists.some(({ report }) => report.builder) ? "" : " (pass --checkout or --lists)";
    caveats.push(
      `entitlements in ${someOf(withoutLists.map(({ report }) => report.name))}, as no lists are known${remedy}`,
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
  const unmatched = signers.filter((pin) => !applied.has(pin)).map(({ path }) => path);
  if (code.length > 0 && unmatched.length > 0)
    caveats.push(`signer pins that match nothing here: ${someOf(unmatched)}`);
  return [...caveats, ...signatureCaveats(code.map(({ signature }) => signature))];
}

/**
 * Copies each ignore that names a zip of the checkout, so that it also applies to the real archive under its own name.
 */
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
  // An ignore counts as unused only if its rule ran on every archive, since different rules run at the two stages.
  const rules = (audited[0]?.rules ?? []).filter((rule) => audited.every((it) => it.rules.includes(rule)));
  const archives = audited.map(({ report }) => report);
  const checkedNames = archives
    .filter(({ name, publishedAs = name }) => name === publishedAs)
    .map(({ name }) => name);
  const raised = [...diagnostics.raised, ...audited.flatMap((it) => it.raised)];
  const unverified = audited.flatMap(
    ({ report, verified }) => verified?.failures.map((message) => ({ input: report.name, message })) ?? [],
  );
  const report = createReport({
    findings: toFindings(raised, withAliases(config, audited), { rules, archives: checkedNames }),
    signatures: audited.flatMap(
      ({ report, verified }) => verified?.signatures.map((it) => reportSignature(it, report.name)) ?? [],
    ),
    assumed: [...new Set(diagnostics.assumed), ...audited.flatMap((it) => it.assumed)],
    notChecked: [...diagnostics.notChecked, ...caveatsOf(audited, config)],
    failures: [...diagnostics.failures, ...unverified],
  });
  return { ...report, archives };
}
