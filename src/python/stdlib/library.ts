// Assembles the standard library in the form that the machine takes.
import type { Library } from "../eval/api.js";
import { builtin } from "./builtins.js";
import { standardModule } from "./modules.js";
import { absolute } from "./system/os-path.js";
import { joinedPath } from "./system/pathlib.js";
import { collectionClass } from "./types/collection-classes.js";
import { DICT_METHODS, LIST_METHODS, SET_METHODS } from "./types/collections.js";
import { STRING_METHODS } from "./types/strings.js";

export const STANDARD_LIBRARY: Library = {
  builtin,
  module: standardModule,
  stringMethods: STRING_METHODS,
  listMethods: LIST_METHODS,
  dictMethods: DICT_METHODS,
  setMethods: SET_METHODS,
  collectionClass,
  absolutePath: absolute,
  joinPaths: joinedPath,
};
