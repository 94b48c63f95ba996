// Exports everything that `stdlib/` may use of the evaluator. No file there imports any other file of `eval/`.
export { bind, callMethod, findAttribute, getAttribute, setAttribute, unknownCode } from "./attributes.js";
export { orUnknown, Unmodelled, type Call } from "./call.js";
export { contentsOf } from "./candidates.js";
export { Builtin, classOf, Func, harmlessNative, Method, Native, type Context } from "./code-values.js";
export { isConstant } from "./calls/constant-arguments.js";
export { contextOf } from "./statements/control.js";
export { passToUnknownCode, invoke } from "./calls/invoke.js";
export type { Library, Methods } from "./library.js";
export type { Frame, Machine } from "./machine.js";
export {
  compare,
  contains,
  equal,
  every,
  itemPasses,
  isInstance,
  order,
  some,
  truthOf,
} from "./operations/compare.js";
export { copyOf, dictOf, hashOf, lookUp, put, setOf, update } from "./operations/dicts.js";
export { braceFormat, fixed, formatValue, pad } from "./operations/format.js";
export {
  guardOf,
  itemsOf,
  iterate,
  boundedConcat,
  mapItems,
  originOf,
  expandOptions,
  unpack,
} from "./operations/items.js";
export { binary, integer, setOperation } from "./operations/operators.js";
export { floatText, reprOf, strOf } from "./operations/repr.js";
export { getItem, setItem, setSlice } from "./operations/subscripts.js";
export { raised, Raised } from "./raised.js";
export type { Finished, PathTest } from "./system.js";
export { changeOrMakeUnknown } from "./statements/assign.js";
