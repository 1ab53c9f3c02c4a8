// Answers a transaction's questions to the source without keeping the transaction waiting.
import type { Identified } from "../values/fields.js";
import type { Answers, FreshAnswers, SourcedAccount } from "./answers.js";

/** How many different ids must have led nowhere at one point of the work, before it is taken to make them up itself. */
const MISSES_OF_A_MADE_UP_ID = 2;

/**
 * The answers for one transaction, which must not wait for the application: the source may use the same database, or
 * call the server. A question with no answer in hand ends the attempt, is asked outside, and the work is run again.
 *
 * Work that makes a new id makes another on each attempt, so asking about those would never end. The source has no
 * object under such an id. The server says which ids it has minted, and an application's show by never being the same.
 */
export class HeldAnswers implements Answers {
  readonly #fresh: FreshAnswers;
  readonly #held = new Map<string, unknown>();
  readonly #open = new Map<string, () => Promise<unknown>>();
  /** The objects that this attempt has asked for, each with its place in their order. */
  readonly #places = new Map<string, number>();
  /** For each place, how many ids the source has had nothing for. */
  readonly #misses: number[] = [];

  constructor(fresh: FreshAnswers) {
    this.#fresh = fresh;
  }

  /** Whether the attempt has asked something that could not be answered, even if it caught the error. */
  get hasOpenQuestions(): boolean {
    return this.#open.size > 0;
  }

  beginAttempt(): void {
    this.#places.clear();
  }

  async account(name: string): Promise<SourcedAccount | undefined> {
    return this.#answer(`account ${name}`, () => this.#fresh.account(name));
  }

  async object(id: string): Promise<Identified | undefined> {
    if (this.#fresh.minted.get(id)) return undefined;
    const place = this.#places.get(id) ?? this.#places.size;
    this.#places.set(id, place);
    const key = `object ${id}`;
    const misses = this.#misses[place] ?? 0;
    if (misses >= MISSES_OF_A_MADE_UP_ID && !this.#held.has(key)) return undefined;
    // After an open question the work has gone astray, and its places mean nothing.
    const isOnCourse = !this.hasOpenQuestions;
    return this.#answer(key, async () => {
      const object = await this.#fresh.object(id);
      if (object === undefined && isOnCourse) this.#misses[place] = misses + 1;
      return object;
    });
  }

  async askOpenQuestions(): Promise<void> {
    for (const [key, question] of this.#open) this.#held.set(key, await question());
    this.#open.clear();
  }

  #answer<Answer>(key: string, question: () => Promise<Answer>): Answer {
    const recent = this.#held.has(key) ? undefined : this.#fresh.recent.get(key);
    if (recent !== undefined) this.#held.set(key, recent);
    if (this.#held.has(key)) return this.#held.get(key) as Answer;
    if (!this.#open.has(key)) this.#open.set(key, question);
    throw new Error("The transaction is run again, once the source has answered.");
  }
}
