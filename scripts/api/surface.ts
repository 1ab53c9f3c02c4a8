import { Node, type SourceFile, SyntaxKind, ts } from "ts-morph";

/** What one entry point promises. */
export interface Surface {
  /** Each export's declarations, by exported name, sorted. */
  readonly exported: ReadonlyMap<string, readonly Node[]>;
  /** Declarations that no entry point exports, but that these exports mention. */
  readonly reached: readonly Node[];
}

/** The whole statement of a declaration, which is where its TSDoc is. */
function statementOf(declaration: Node): Node {
  return Node.isVariableDeclaration(declaration) ? declaration.getVariableStatementOrThrow() : declaration;
}

export function exportsOf(entry: SourceFile): Map<string, Node[]> {
  const sorted = [...entry.getExportedDeclarations()].sort(([a], [b]) => (a < b ? -1 : 1));
  return new Map(sorted.map(([name, declarations]) => [name, declarations.map(statementOf)]));
}

function mentionedBy(statement: Node): Node[] {
  return statement
    .getDescendantsOfKind(SyntaxKind.Identifier)
    .flatMap((identifier) => {
      const symbol = identifier.getSymbol();
      return (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations() ?? [];
    })
    .map(statementOf)
    .filter((node) => Node.isSourceFile(node.getParent()) && !node.getSourceFile().isInNodeModules());
}

export function isGenerated(node: Node): boolean {
  return node.getSourceFile().getFilePath().includes("/generated/");
}

export function surfaceOf(entry: SourceFile, everyExport: ReadonlySet<Node>): Surface {
  const exported = exportsOf(entry);
  const seen = new Set([...exported.values()].flat());
  for (const statement of seen) {
    if (isGenerated(statement)) continue;
    for (const mentioned of mentionedBy(statement)) if (!everyExport.has(mentioned)) seen.add(mentioned);
  }
  return { exported, reached: [...seen].filter((node) => !everyExport.has(node) && !isGenerated(node)) };
}

/** What is wrong with a surface: an export without TSDoc, or an `any`. */
export function faultsOf({ exported, reached }: Surface): string[] {
  const hasDocs = (node: Node): boolean => Node.isJSDocable(node) && node.getJsDocs().length > 0;
  const undocumented = [...exported].filter(([, nodes]) => !nodes.some(hasDocs));
  const untyped = [...[...exported.values()].flat(), ...reached].filter((node) =>
    node.getFirstDescendantByKind(SyntaxKind.AnyKeyword),
  );
  return [
    ...undocumented.map(([name]) => `${name} has no TSDoc`),
    ...untyped.map((node) => `\`any\` in ${print(node).split("\n")[0]}`),
  ];
}

const printer: ts.Printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

export function print(node: Node): string {
  return printer
    .printNode(ts.EmitHint.Unspecified, node.compilerNode, node.getSourceFile().compilerNode)
    .replace(/^(?:export )?(?:declare )?/, "")
    .replace(/^ +(?:#private|private .*);\n/gm, "")
    .replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2))
    .replace(/import\("[^"]+"\)\./g, "");
}
