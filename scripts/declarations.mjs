// Writes the library's types as one file, with only the declarations that its exports lead to. Whole files would
// bring internal types with them, and those need Node's types, which a consumer may not have.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
// TypeScript 7 has no JavaScript API, so the older compiler that ts-morph includes is used.
import { ts } from "ts-morph";

/** Returns the top-level statement that declares a symbol, if there is one. */
function statementOf(symbol) {
  const [declaration] = symbol?.declarations ?? [];
  const statement =
    declaration && ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return statement?.parent && ts.isSourceFile(statement.parent) ? statement : undefined;
}

/** Returns the text of a single declaration file that replaces `entry` and all that it imports. */
function bundle(entry) {
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const target = (symbol) =>
    symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const names = new Map();

  /** Returns a symbol's name in the output. If two modules declare the same name, the later gets a suffix. */
  function nameOf(symbol) {
    if (!names.has(symbol)) {
      const isTaken = [...names.values()].includes(symbol.name);
      names.set(symbol, isTaken ? `${symbol.name}_${names.size}` : symbol.name);
    }
    return names.get(symbol);
  }

  /** Returns the text of a node with its comments, with each top-level name replaced by its name in the output. */
  function textOf(node) {
    const { text } = node.getSourceFile();
    const named = ts.isImportTypeNode(node) && !node.typeArguments ? node.qualifier : node;
    const symbol = ts.isIdentifier(named) ? target(checker.getSymbolAtLocation(named)) : undefined;
    if (statementOf(symbol)) return text.slice(node.pos, node.getStart()) + nameOf(symbol);
    let [result, end] = ["", node.pos];
    ts.forEachChild(node, (child) => {
      result += text.slice(end, child.pos) + textOf(child);
      end = child.end;
    });
    return result + text.slice(end, node.end);
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const list = exported.map((symbol) => {
    const name = nameOf(target(symbol));
    return name === symbol.name ? name : `${name} as ${symbol.name}`;
  });
  const statements = [];
  // The loop also visits the names that `textOf` adds while it runs.
  for (const symbol of names.keys())
    statements.push(
      textOf(statementOf(symbol))
        .trim()
        .replace(/^export /m, ""),
    );
  return `${statements.join("\n")}\nexport { ${list.join(", ")} };\n`;
}

export function writeDeclarations(file) {
  const folder = mkdtempSync(join(tmpdir(), "codesign-audit-types-"));
  try {
    const args = ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json", "--outDir", folder];
    execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
    writeFileSync(file, bundle(join(folder, "src/index.d.ts")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
