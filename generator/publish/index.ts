import { contextOf } from "../emit/context.js";
import type { Ontology } from "../ontology/model.js";
import type { Source } from "../read/index.js";
import { jsonText, type OutputFile } from "../write/output.js";
import { FILES } from "./files.js";
import { pageOf } from "./page.js";
import { schemaOf } from "./schema.js";
import { turtleOf } from "./turtle.js";

/** The files that an author hosts at a vocabulary's namespace (FEP-888d). */
export async function publish(ontology: Ontology, sources: readonly Source[]): Promise<OutputFile[]> {
  return [
    { path: FILES.page, text: pageOf(ontology) },
    { path: FILES.context, text: jsonText(contextOf(ontology)) },
    { path: FILES.ontology, text: await turtleOf(sources) },
    { path: FILES.schema, text: jsonText(schemaOf(ontology)) },
  ];
}
