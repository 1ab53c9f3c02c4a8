export { corpusFiles, corpusPath, corpusRoot, hasCorpus } from "../../bench/corpus.js";
