// This file parses TypeScript and JavaScript, and translates them to the statements that the Python evaluator
// runs. Import it only when such a script is found, because ts-morph is slow to load.
import { Project, ts } from "ts-morph";
import { SourceError } from "../model/errors.js";
import type { SourceFile } from "../model/source.js";
import type { Script } from "../python/syntax/ast.js";
import { Context } from "./syntax/context.js";
import { functionOf, moduleOf } from "./syntax/statements.js";

/** Parses and translates a script. Throws `SourceError` when the syntax is invalid or nested too deeply. */
export function parseJavaScript(file: SourceFile): Script {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: { allowJs: true, noResolve: true },
  });
  try {
    const source = project.createSourceFile(`script${/\.\w+$/.exec(file.path)?.[0] ?? ".js"}`, file.text);
    const [problem] = project.getProgram().getSyntacticDiagnostics(source);
    if (!problem) return { file, body: moduleOf(new Context(file, functionOf), source.compilerNode) };
    const { start, length, messageText } = problem.compilerObject;
    throw new SourceError(`this does not parse: ${ts.flattenDiagnosticMessageText(messageText, " ")}`, {
      file,
      start,
      end: start + length,
    });
  } catch (error) {
    throw error instanceof RangeError
      ? new SourceError(`${file.path} is nested too deeply`, { file, start: 0, end: 0 })
      : error;
  }
}
