import type { Command } from "commander";
import { addActor } from "./actor.js";
import { addBlock } from "./block.js";
import { addDb } from "./db.js";
import { addDev } from "./dev.js";
import { addDiff } from "./diff.js";
import { addGenerate } from "./generate.js";
import { addInfer } from "./infer.js";
import { addInit } from "./init.js";
import { addInspect } from "./inspect.js";
import { addKeygen } from "./keygen.js";
import { addLookup } from "./lookup.js";
import { addQueue } from "./queue.js";
import { addRelay } from "./relay.js";
import { addSend } from "./send.js";
import { addServe } from "./serve.js";
import { addSign } from "./sign.js";
import { addSite } from "./site.js";
import { addValidate } from "./validate.js";
import { addVerify } from "./verify.js";
import { addWorker } from "./worker.js";

/** Each command imports its implementation when it runs, so that none pays for another's dependencies. */
export const commands: readonly ((program: Command) => void)[] = [
  addInit,
  addDev,
  addInfer,
  addGenerate,
  addDiff,
  addInspect,
  addValidate,
  addKeygen,
  addSign,
  addVerify,
  addActor,
  addServe,
  addWorker,
  addQueue,
  addBlock,
  addRelay,
  addDb,
  addLookup,
  addSend,
  addSite,
];
