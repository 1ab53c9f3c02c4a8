// Lays an application's source over a store. The rest of the server then needs no word about sources.
import type { Database, StoredDocument, Transaction } from "../database.js";
import type { ServerBase } from "../server.js";
import { overlaid } from "../store/overlay.js";
import { idTaken } from "../store/ownership.js";
import { FreshAnswers } from "./answers.js";
import type { Source } from "./api.js";
import { HeldAnswers } from "./held-answers.js";
import { SourceReader } from "./reader.js";

/** A sourced post is only a stub in the store, so its header must come from the whole document. */
const WITHOUT_HEADERS: object = { getHeaders: undefined };

function transactionWith(server: ServerBase, tx: Transaction, answers: HeldAnswers): Transaction {
  const reader = new SourceReader(server, tx, answers, true);
  async function toStore(document: StoredDocument): Promise<StoredDocument> {
    const stored = await reader.toStore(document);
    if (stored === undefined) throw idTaken(document.id);
    return stored;
  }
  return overlaid(tx, {
    ...WITHOUT_HEADERS,
    findActor: reader.findActor,
    getDocuments: reader.getDocuments,
    insertDocument: async (document) => tx.insertDocument(await toStore(document)),
    putDocument: async (document) => tx.putDocument(await toStore(document)),
  });
}

/** The same server, whose database also holds what the source answers for. */
export function withSource(server: ServerBase, source: Source): ServerBase {
  const store = server.database;
  const fresh = new FreshAnswers(server, source);
  const reader = new SourceReader(server, store, fresh, false);

  const transaction: Database["transaction"] = async (work, locks) => {
    const answers = new HeldAnswers(fresh);
    for (;;) {
      try {
        return await store.transaction(async (tx) => {
          answers.beginAttempt();
          const result = await work(transactionWith(server, tx, answers));
          if (answers.hasOpenQuestions) throw new Error("The work went on without an answer that it asked for.");
          return result;
        }, locks);
      } catch (error) {
        if (!answers.hasOpenQuestions) throw error;
      }
      await answers.askOpenQuestions();
    }
  };
  const { findActor, getDocuments } = reader;
  return {
    ...server,
    database: overlaid(store, { ...WITHOUT_HEADERS, findActor, getDocuments, transaction }),
    sourceReader: reader,
    onMinted: (id) => fresh.minted.set(id, true),
  };
}
