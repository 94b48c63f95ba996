// GN, evaluated on demand and without running anything. docs/gn.md says what is unknown and where we differ.
export type * from "./ast.js";
export type * from "./model.js";
export type * from "./value.js";
export { labelText } from "./label.js";
export { GnMemo } from "./memo.js";
export { parse } from "./parser.js";
export { sourcePath, SYSTEM_ROOT } from "./path.js";
export { outputText } from "./print.js";
export { openLooseProject, openProject } from "./project.js";
export { HOLE, mayEqual, patternOf } from "./value.js";
