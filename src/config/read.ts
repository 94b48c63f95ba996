// Parses and validates the text of a configuration, with errors that give the line and column.
import { dirname, relative, resolve, sep } from "node:path";
import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type { JSONPath, Node, ParseError } from "jsonc-parser";
import * as v from "valibot";
import type { Config } from "../model/config.js";
import { InputError } from "../model/errors.js";
import { positionAt } from "../model/source.js";
import type { SourceFile, Span } from "../model/source.js";
import { nearest } from "../model/text.js";
import { configSchema } from "./schema.js";

export const MAX_CONFIG_DEPTH = 32;
const MAX_CHOICES_NAMED = 12;
const MAX_FAULTS_NAMED = 5;
const EMPTY_PIN = 'a signer needs a "teamId" or a "fingerprint", or a "sha256" for unsigned code';

/** An error at an offset of the file. */
interface Fault {
  readonly offset: number;
  readonly message: string;
}

function field(from: unknown, name: string | number): unknown {
  return Reflect.get(Object(from), name);
}

function schemaAt(path: JSONPath): unknown {
  return path.reduce<unknown>((parent, key) => {
    const schema = field(parent, "item") ?? field(field(parent, "entries"), key);
    return field(schema, "wrapped") ?? schema;
  }, configSchema);
}

/** Returns the keys or values that the schema allows at `path`. */
function choicesAt(path: JSONPath): string[] {
  const schema = schemaAt(path);
  const options = field(schema, "options");
  return Array.isArray(options) ? options.map(String) : Object.keys(Object(field(schema, "entries")));
}

function nameOf(path: JSONPath): string {
  return path.length > 0 ? `"${path.join(".")}"` : "the configuration";
}

/**
 * Finds the errors that the libraries miss: nesting that would overflow the parser's stack, duplicate keys, and lists
 * that valibot would accept as objects.
 */
function structureFaults(text: string, refuse: (faults: Fault[]) => never): Fault[] {
  const faults: Fault[] = [];
  const open: Set<string>[] = [];
  const enter = (offset: number) => {
    if (open.push(new Set()) > MAX_CONFIG_DEPTH) {
      refuse([{ offset, message: `values are nested past the limit of ${MAX_CONFIG_DEPTH} levels` }]);
    }
  };
  const leave = () => void open.pop();
  visit(text, {
    onObjectBegin: enter,
    onArrayBegin(offset, _length, _line, _column, path) {
      enter(offset);
      if (field(schemaAt(path()), "expects") === "Object") {
        faults.push({ offset, message: `${nameOf(path())} must be an object, not a list` });
      }
    },
    onObjectEnd: leave,
    onArrayEnd: leave,
    onObjectProperty(key, offset) {
      if (open.at(-1)?.has(key)) faults.push({ offset, message: `"${key}" is given twice` });
      open.at(-1)?.add(key);
    },
  });
  return faults;
}

function syntaxFault({ error, offset }: ParseError): Fault {
  const words = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  return { offset, message: `not valid JSON: ${words.toLowerCase()}` };
}

function suggest(written: string, choices: readonly string[]): string {
  const suggestion =
    nearest(written, choices) ?? choices.find((it) => written !== "" && it.startsWith(written));
  if (suggestion !== undefined) return `did you mean "${suggestion}"?`;
  if (choices.length > MAX_CHOICES_NAMED) return "`codesign-audit rules` lists the rules";
  return `use one of ${choices.join(", ")}`;
}

function schemaFault(issue: v.BaseIssue<unknown>, root: Node): Fault {
  const path = (issue.path ?? []).map(({ key }) => (typeof key === "number" ? key : String(key)));
  const node = findNodeAtLocation(root, path);
  const parent = path.slice(0, -1);
  const name = nameOf(path);
  if (!node) return { offset: findNodeAtLocation(root, parent)?.offset ?? 0, message: `${name} is missing` };

  const isKey = issue.path?.at(-1)?.origin === "key";
  const { offset } = (isKey && node.parent) || node;
  const written = typeof issue.input === "string" ? issue.input : "";
  if (isKey && issue.type === "strict_object") {
    const what = parent[0] === "rules" ? "rule" : "key";
    return { offset, message: `unknown ${what} "${written}": ${suggest(written, choicesAt(parent))}` };
  }
  if (issue.type === "picklist") {
    return { offset, message: `${name} cannot be ${issue.received}: ${suggest(written, choicesAt(path))}` };
  }
  return { offset, message: `${name} must be ${issue.message}, not ${issue.received}` };
}

function expectedBy({ type, expected }: v.BaseIssue<unknown>): string {
  if (type === "array") return "a list";
  if (type === "string") return "a string";
  return type === "literal" ? String(expected) : "an object";
}

/** Parses and validates a configuration. `shownAs` is the name of the file in errors. */
function parseConfig(file: SourceFile, shownAs: string): Config {
  function refuse(faults: Fault[]): never {
    const lines = faults.map(({ offset, message }) => {
      const { line, column } = positionAt(file, offset);
      return `${shownAs}:${line}:${column}: ${message}`;
    });
    throw new InputError(lines.slice(0, MAX_FAULTS_NAMED).join("; "));
  }

  const structural = structureFaults(file.text, refuse);
  const errors: ParseError[] = [];
  const root = parseTree(file.text, errors, { allowTrailingComma: true });
  if (!root || errors.length > 0) refuse(errors.slice(0, 1).map(syntaxFault));
  if (structural.length > 0) refuse(structural);
  const result = v.safeParse(configSchema, getNodeValue(root), { message: expectedBy });
  if (!result.success) refuse(result.issues.map((issue) => schemaFault(issue, root)));

  const spanAt = (...path: JSONPath): Span => {
    const { offset, length } = findNodeAtLocation(root, path) ?? root;
    return { file, start: offset, end: offset + length };
  };
  const { $schema: _schema, version: _version, rules, ignore, builds, ...rest } = result.output;
  const emptyPins = rest.signers.flatMap(({ teamId, fingerprint, sha256 }, index) =>
    (teamId ?? fingerprint ?? sha256) ? [] : [{ offset: spanAt("signers", index).start, message: EMPTY_PIN }],
  );
  if (emptyPins.length > 0) refuse(emptyPins);
  return {
    ...rest,
    gnArgs: rest.gnArgs ?? {},
    gnArgsAt: Object.fromEntries(
      Object.keys(rest.gnArgs ?? {}).map((name) => [name, spanAt("gnArgs", name)]),
    ),
    unsignedArchives: rest.unsignedArchives.map((it, index) => ({
      ...it,
      at: spanAt("unsignedArchives", index),
    })),
    signers: rest.signers.map((it, index) => ({
      ...it,
      fingerprint: it.fingerprint?.replace(/[: ]/g, "").toLowerCase(),
      sha256: it.sha256?.toLowerCase(),
      at: spanAt("signers", index),
    })),
    rules: Object.fromEntries(Object.entries(rules).flatMap(([id, level]) => (level ? [[id, level]] : []))),
    ignore: ignore.map((it, index) => ({ ...it, at: spanAt("ignore", index) })),
    builds: builds.map((it, index) => ({ gnArgs: {}, ...it, at: spanAt("builds", index) })),
  };
}

/**
 * Parses `text`, the contents of the file at `hostPath`. Its locations are relative to `sourceRoot`, like all others.
 */
export function configOf(text: string, hostPath: string, sourceRoot: string): Config {
  const path = relative(sourceRoot, hostPath).replaceAll(sep, "/");
  const config = parseConfig({ path, text }, hostPath);
  const mounts = Object.entries(config.mounts).map(([at, source]) => [
    at,
    resolve(dirname(hostPath), source),
  ]);
  return { ...config, mounts: Object.fromEntries(mounts) };
}
