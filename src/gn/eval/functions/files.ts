// This file implements the built-in functions for files, scripts and the environment. They run nothing, write
// nothing to disk, and read only the checkout.
import { parseTree } from "jsonc-parser";
import type { Node as JsonNode, ParseError } from "jsonc-parser";
import { SourceError } from "../../../model/errors.js";
import type { SourceFile } from "../../../model/source.js";
import { MAX_NESTING, pastLimit, RECORD_WORK, STEP_WORK } from "../../limits.js";
import { notInCheckout } from "../../sources/project-files.js";
import { parse, parseValue } from "../../syntax/parser.js";
import { expectText, wrongType } from "../../values/expect.js";
import { alternatives } from "../../values/merge.js";
import { truthValue } from "../../values/operators.js";
import { sourcePath } from "../../values/path.js";
import { checkConversion, outputText } from "../../values/print.js";
import { fromPattern, stringValue, unknownValue } from "../../values/text.js";
import { HOLE, patternOf } from "../../values/value.js";
import type { Value } from "../../values/value.js";
import { depthInside } from "../call.js";
import { evaluate } from "../evaluate.js";
import { FileRun } from "../file-run.js";
import { Scope } from "../scope.js";
import { lookUpChoice, takes } from "./built-in.js";
import type { BuiltIns, CallSite } from "./built-in.js";

function fromJson(node: JsonNode, file: SourceFile): Value {
  const at = { file, start: node.offset, end: node.offset + node.length };
  const value: unknown = node.value;
  const children = node.children ?? [];
  if (typeof value === "string") return stringValue(value, at);
  if (typeof value === "boolean") return { kind: "boolean", value, at };
  if (typeof value === "number" && Number.isInteger(value))
    return { kind: "integer", value: BigInt(value), at };
  if (node.type === "array") return { kind: "list", items: children.map((item) => fromJson(item, file)), at };
  if (node.type !== "object") throw new SourceError("GN has no value for a null or a fraction", at);
  const members = new Map<string, Value>();
  for (const { children: [key, member] = [] } of children) {
    if (key && member) members.set(String(key.value), fromJson(member, file));
  }
  return { kind: "scope", members, at };
}

function readJson(file: SourceFile): Value {
  // The JSON parser recurses, so the depth is checked first.
  let depth = 0;
  for (const { 0: token, index } of file.text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[[\]{}]/g)) {
    depth += "[{".includes(token) ? 1 : "]}".includes(token) ? -1 : 0;
    if (depth > MAX_NESTING)
      throw pastLimit({ file, start: index, end: index }, "JSON is nested too deeply", MAX_NESTING);
  }
  const errors: ParseError[] = [];
  const root = parseTree(file.text, errors, { disallowComments: true });
  const { offset = 0, length = 0 } = errors[0] ?? {};
  if (!root || errors.length > 0)
    throw new SourceError("this is not valid JSON", { file, start: offset, end: offset + length });
  return fromJson(root, file);
}

function readLines(file: SourceFile): Value {
  const items: Value[] = [];
  let start = 0;
  for (const line of file.text.split("\n")) {
    items.push(stringValue(line.trim(), { file, start, end: start + line.trimEnd().length }));
    start += line.length + 1;
  }
  if (file.text.slice(file.text.lastIndexOf("\n") + 1).trim() === "") items.pop();
  return { kind: "list", items, at: { file, start: 0, end: file.text.length } };
}

/** The conversions that `read_file` accepts (`gn help io_conversion`). */
const INPUT_CONVERSIONS: Readonly<Record<string, (file: SourceFile, run: FileRun) => Value | undefined>> = {
  "": () => undefined,
  json: readJson,
  "list lines": readLines,
  scope: (file, run) => evaluate(parse(file).root, Scope.root(), run),
  string: (file) => stringValue(file.text, { file, start: 0, end: file.text.length }),
  value: (file, run) => evaluate(parseValue(file), Scope.root(), run),
};

function readFile(site: CallSite, argument: Value, conversion: Value): Value | undefined {
  const { node, run } = site;
  const name = expectText(argument, node.head);
  const conversionName = expectText(conversion, node.head);
  if (name.kind === "unknown") return unknownValue(name.cause, node);
  if (conversionName.kind === "unknown") return unknownValue(conversionName.cause, node);
  const trims = conversionName.value.startsWith("trim ");
  const convert = lookUpChoice(
    INPUT_CONVERSIONS,
    stringValue(conversionName.value.slice(trims ? 5 : 0), node),
    site,
  );
  const path = sourcePath(name.value, run.dir);
  const { build } = run.toolchain;
  const written = run.declared.written.get(path);
  const text = written && outputText(written.value, written.conversion);
  if (text?.kind === "unknown") return unknownValue(text.cause, node);
  const file = text ? { path: path.slice(2), text: text.value } : build.sources.text(path);
  if (!file) return unknownValue(notInCheckout(path, node.head), node);
  run.work.add(
    RECORD_WORK + (conversionName.value.endsWith("string") ? 0 : file.text.length * STEP_WORK),
    node,
  );
  const data = new FileRun(run.toolchain, "data", run.dir, depthInside(node, run));
  const value = convert(
    trims && conversionName.value.endsWith("lines") ? { ...file, text: file.text.trim() } : file,
    data,
  );
  return trims && value?.kind === "string" && conversionName.value.endsWith("string")
    ? { ...value, value: value.value.trim() }
    : value;
}

function writeFile(
  { node, run }: CallSite,
  argument: Value,
  value: Value,
  conversionName?: Value,
): undefined {
  const name = expectText(argument, node.head);
  const conversion = conversionName ? expectText(conversionName, node.head) : stringValue("", node);
  if (name.kind === "unknown" && !name.options) return;
  run.work.addValue(value, node);
  run.work.add(RECORD_WORK * 2, node);
  if (conversion.kind === "string") checkConversion(value, conversion.value, node.head);
  const content =
    conversion.kind === "string"
      ? { value, conversion: conversion.value }
      : { value: unknownValue(conversion.cause, node), conversion: "" };
  for (const option of alternatives(name)) {
    run.declared.written.set(sourcePath(patternOf(option), run.dir), {
      ...content,
      at: node.head,
      maybe: option.maybe,
    });
  }
}

function pathExists({ node, run }: CallSite, argument: Value): Value {
  const name = expectText(argument, node.head);
  if (name.kind === "unknown") return unknownValue(name.cause, node);
  const path = sourcePath(name.value, run.dir);
  return truthValue(run.toolchain.build.sources.exists(path, node.head), node);
}

function expandDirectory({ node, run }: CallSite, argument: Value, recursive: Value): Value {
  const name = expectText(argument, node.head);
  if (name.kind === "unknown") return unknownValue(name.cause, node);
  if (recursive.kind === "unknown") return unknownValue(recursive.cause, node);
  if (recursive.kind !== "boolean") throw wrongType("a boolean", recursive, node.head);
  const dir = sourcePath(name.value, run.dir);
  const files = run.toolchain.build.sources.filesIn(dir, recursive.value);
  if (!files) return unknownValue(notInCheckout(dir, node.head), node);
  run.work.add(files.length * RECORD_WORK, node);
  return { kind: "list", items: files.map((file) => stringValue(file, node)), at: node };
}

export const FILE_FUNCTIONS: BuiltIns = {
  expand_directory: takes(2, 2, expandDirectory),
  exec_script: takes(1, 4, ({ node }, script) => {
    const name = script.kind === "string" ? script.value : "a script";
    return unknownValue(
      { reason: `exec_script runs ${name}, and nothing in the checkout is run`, at: node.head },
      node,
    );
  }),
  getenv: takes(1, 1, ({ node }, name) => {
    const variable = patternOf(expectText(name, node.head));
    return fromPattern(
      HOLE,
      { reason: `the builder's environment variable ${variable} is not known`, at: node },
      node,
    );
  }),
  path_exists: takes(1, 1, pathExists),
  read_file: takes(2, 2, readFile),
  write_file: takes(2, 3, writeFile),
};
