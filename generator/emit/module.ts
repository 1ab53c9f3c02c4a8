import {
  type CodeBlockWriter,
  IndentationText,
  type JSDocStructure,
  NewLineKind,
  type OptionalKind,
  Project,
  type StatementStructures,
  StructureKind,
  VariableDeclarationKind,
} from "ts-morph";
import { firstFree } from "../ontology/identifiers.js";
import { compareText } from "../ontology/iri.js";
import { BANNER, type OutputFile } from "../write/output.js";
import { list, literal } from "./text.js";

type Global = "Array" | "Date" | "Omit" | "URL";

const GLOBALS: readonly Global[] = ["Array", "Date", "Omit", "URL"];

/** ts-morph indents a declaration's later lines, even its closing bracket. This marks the lines to move back. */
const OUTDENT = "\b";

interface Import {
  readonly local: string;
  usedAsValue: boolean;
}

export interface Constant {
  readonly name: string;
  readonly type: string;
  readonly initializer: string;
  readonly docs?: OptionalKind<JSDocStructure>[];
  readonly isExported?: boolean;
}

/** One TypeScript file being built. It tracks its imports, and renames those that clash with what it declares. */
export class Module {
  readonly #path: string;
  readonly #declared: ReadonlySet<string>;
  readonly #taken: Set<string>;
  readonly #imports = new Map<string, Map<string, Import>>();
  readonly #reexports: string[] = [];
  readonly #statements: StatementStructures[] = [];

  constructor(path: string, declared: Iterable<string> = []) {
    this.#path = path;
    this.#declared = new Set(declared);
    this.#taken = new Set([...this.#declared, ...GLOBALS]);
  }

  /** The local name of an import. `hint` tells it apart if its own name is taken, as in `Update$as`. */
  import(name: string, from: string, use: "type" | "value", hint: string): string {
    const names = this.#imports.get(from) ?? new Map<string, Import>();
    const isFree = (local: string): boolean => !this.#taken.has(local);
    const entry = names.get(name) ?? {
      local: isFree(name) ? name : firstFree(`${name}$${hint}`, isFree),
      usedAsValue: false,
    };
    entry.usedAsValue ||= use === "value";
    this.#taken.add(entry.local);
    this.#imports.set(from, names.set(name, entry));
    return entry.local;
  }

  /** A global such as `Date`, which a vocabulary's own `Date` would hide. */
  global(name: Global): string {
    return this.#declared.has(name) ? `globalThis.${name}` : name;
  }

  /** Exports some names of another module, or all of them. */
  reexport(from: string, names?: readonly string[]): void {
    this.#reexports.push(`export ${names === undefined ? "*" : list("{ ", names, " }")} from ${literal(from)};`);
  }

  add(statement: StatementStructures): void {
    this.#statements.push(statement);
  }

  constant({ name, type, initializer, docs = [], isExported = true }: Constant): void {
    const flush = (code: string): string => code.replaceAll("\n", `\n${OUTDENT}`);
    const declaration = { name, type: flush(type), initializer: flush(initializer) };
    const declarationKind = VariableDeclarationKind.Const;
    this.add({ kind: StructureKind.VariableStatement, declarationKind, isExported, docs, declarations: [declaration] });
  }

  /** Prints the whole file at once, since ts-morph parses a file again after each change to it. */
  print(): OutputFile {
    const project = new Project({
      useInMemoryFileSystem: true,
      skipLoadingLibFiles: true,
      manipulationSettings: { indentationText: IndentationText.TwoSpaces, newLineKind: NewLineKind.LineFeed },
    });
    const empty = this.#statements.length + this.#reexports.length === 0;
    const head = [BANNER, this.#importLines().join("\n"), this.#reexports.join("\n"), empty ? "export {};" : ""];
    const statements = this.#statements.map((statement) => ({
      ...statement,
      leadingTrivia: (writer: CodeBlockWriter) => writer.blankLineIfLastNot(),
    }));
    const text = head.filter((part) => part !== "").join("\n\n");
    return {
      path: this.#path,
      text: project
        .createSourceFile("module.ts", { statements: [text, ...statements] })
        .getFullText()
        .replaceAll(`  ${OUTDENT}`, ""),
    };
  }

  #importLines(): string[] {
    const order = (from: string): string => `${Number(from.startsWith("."))}${from}`;
    const modules = [...this.#imports].sort(([a], [b]) => compareText(order(a), order(b)));
    return modules.map(([from, names]) => {
      const entries = [...names].sort(([a], [b]) => compareText(a, b));
      const typesOnly = entries.every(([, { usedAsValue }]) => !usedAsValue);
      const specifiers = entries.map(([name, { local, usedAsValue }]) => {
        return `${typesOnly || usedAsValue ? "" : "type "}${name === local ? name : `${name} as ${local}`}`;
      });
      return `import ${typesOnly ? "type " : ""}${list("{ ", specifiers, " }")} from ${literal(from)};`;
    });
  }
}
