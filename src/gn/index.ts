// This file is the interface of the GN evaluator, which loads files on demand and runs no script. docs/gn.md
// says what stays unknown and where the evaluator differs from gn.
export type * from "./syntax/ast.js";
export type * from "./model.js";
export type * from "./values/value.js";
export type { Label } from "./values/label.js";
export { labelText } from "./values/label.js";
export { BuildCache } from "./graph/build-cache.js";
export { parse } from "./syntax/parser.js";
export { sourcePath, SYSTEM_ROOT } from "./values/path.js";
export { outputText } from "./values/print.js";
export { openLooseProject, openProject } from "./graph/project.js";
export { HOLE, mayEqual, patternOf } from "./values/value.js";
