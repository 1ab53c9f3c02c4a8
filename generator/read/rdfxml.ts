import { RdfXmlParser } from "rdfxml-streaming-parser";
import { put } from "../../runtime/model/value.js";
import { UNKNOWN_BASE } from "./base.js";
import { entitiesOf } from "./entities.js";
import { Unreadable } from "./problem.js";
import { quadConverter, type RdfQuad } from "./rdfjs.js";
import type { Document, Quad, Source } from "./source.js";

/** The XML parser inside RdfXmlParser, which alone knows the line, the entities and whether the file ended early. */
interface XmlParser {
  readonly line: number;
  readonly ENTITIES: Record<string, string>;
  on(event: "error", handler: (error: Error) => void): void;
  write(text: string): XmlParser;
  close(): void;
}

type Tag = Parameters<RdfXmlParser["onTag"]>[0];

class Reader extends RdfXmlParser {
  readonly #prefixes: Record<string, string> = {};
  readonly #quads: Quad[] = [];
  readonly #xml: XmlParser = (this as unknown as { saxParser: XmlParser }).saxParser;
  readonly #document: Document;
  readonly #convert: ReturnType<typeof quadConverter>;

  constructor(document: Document) {
    super({ baseIRI: UNKNOWN_BASE, validateUri: false, allowDuplicateRdfIds: true });
    this.#document = document;
    this.#convert = quadConverter(document);
  }

  readAll(): Source {
    const { file, text } = this.#document;
    this.#xml.on("error", (error) => {
      throw error;
    });
    try {
      this.#xml.write(text.replace(/^\s+(?=<\?xml)/, "")).close();
    } catch (error) {
      if (error instanceof Unreadable) throw error;
      const message = `This is not valid RDF/XML: ${(error as Error).message.replace(/^\d+:\d+: /, "")}`;
      throw new Unreadable({ code: "syntax-error", file, line: this.#xml.line, message });
    }
    return { file, prefixes: this.#prefixes, quads: this.#quads };
  }

  override push(quad: RdfQuad): boolean {
    this.#quads.push(this.#convert(quad, this.#xml.line));
    return true;
  }

  protected override onTag(tag: Tag): void {
    for (const [prefix, namespace] of Object.entries(tag.ns)) put(this.#prefixes, prefix, namespace);
    super.onTag(tag);
  }

  protected override onDoctype(doctype: string): void {
    for (const [name, text] of entitiesOf(doctype, this.#document)) put(this.#xml.ENTITIES, name, text);
  }
}

export function readRdfXml(document: Document): Source {
  return new Reader(document).readAll();
}
