const MAX_ANSWERS = 1000;

/** Keeps the latest answers to a costly question for a while. A failure is not kept. */
export class Remembered<Answer> {
  readonly #lifeMs: number;
  readonly #now: () => number;
  readonly #answers = new Map<string, { readonly until: number; readonly answer: Answer }>();

  constructor(lifeMs: number, now: () => number) {
    this.#lifeMs = lifeMs;
    this.#now = now;
  }

  async get(question: string, ask: () => Promise<Answer>): Promise<Answer> {
    const known = this.#answers.get(question);
    if (known !== undefined && known.until > this.#now()) return known.answer;
    const answer = await ask();
    this.#answers.delete(question);
    this.#answers.set(question, { until: this.#now() + this.#lifeMs, answer });
    const [oldest = ""] = this.#answers.keys();
    if (this.#answers.size > MAX_ANSWERS) this.#answers.delete(oldest);
    return answer;
  }
}
