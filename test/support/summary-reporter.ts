import { corpusRoot, hasCorpus } from "./corpus.js";

/** Ends a run with one uncoloured line of totals, and says when the corpus suites did not run. */
export default class SummaryReporter {
  onTestRunEnd(modules, errors) {
    const count = (state) => modules.flatMap((module) => [...module.children.allTests(state)]).length;
    const broken = errors.length + modules.filter((module) => module.errors().length > 0).length;
    if (!hasCorpus) console.log(`No corpus at ${corpusRoot}: the suites that read it were skipped.`);
    console.log(`${count("passed")} passed, ${count("failed") + broken} failed, ${count("skipped")} skipped`);
  }
}
