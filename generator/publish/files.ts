/** The names of the published files, which the page links to. */
export const FILES: Readonly<Record<"page" | "context" | "ontology" | "schema", string>> = {
  page: "index.html",
  context: "context.jsonld",
  ontology: "ontology.ttl",
  schema: "schema.json",
};
