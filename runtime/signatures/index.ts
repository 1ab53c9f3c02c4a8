export { type CheckOptions, type Evidence, type Failure, type FailureCode, SignatureError } from "./failure.js";
export type { SignatureSpec } from "./http/claim.js";
export { type BodyDigest, digestBody } from "./http/digest.js";
export type { HeaderSource, HttpMessage, RequestMessage, ResponseMessage } from "./http/message.js";
export { type SignOptions, signMessage, signRequest, type UnsignedMessage } from "./http/sign.js";
export { type VerifiedMessage, type VerifyOptions, verifyMessage, verifyRequest } from "./http/verify.js";
export { exportPrivateKey, exportPublicKey, generateKeyPair, type KeyFormat, type KeyPair } from "./keys/export.js";
export type { KeyResolver, KeySource } from "./keys/find.js";
export { importKey, type KeyInput } from "./keys/load.js";
export type { Jwk, Key, KeyAlgorithm } from "./keys/material.js";
export type { PinnedContexts } from "./linked-data/canonical.js";
export {
  type LinkedDataSignOptions,
  type LinkedDataVerifyOptions,
  signLinkedData,
  type VerifiedLinkedData,
  verifyLinkedData,
} from "./linked-data/rsa-signature.js";
export { type ProofOptions, ProofSigner } from "./proofs/signer.js";
export { type Proof, type ProofSteps, proofSteps } from "./proofs/steps.js";
export { type ProofCheckOptions, ProofVerifier, type VerifiedProof } from "./proofs/verifier.js";
