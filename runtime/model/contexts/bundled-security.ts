import { AS, XSD } from "../term.js";
import type { Json, JsonObject } from "../value.js";
import { keywordAliases, links, terms, typed } from "./bundled-terms.js";

export const SECURITY_V1 = "https://w3id.org/security/v1";
const SEC = "https://w3id.org/security#";
const DC = "http://purl.org/dc/terms/";
const DID = "https://www.w3.org/ns/did#";

/** What security v1 and identity v1 have in common. */
function linkedDataSignatures(): JsonObject {
  return {
    ...keywordAliases(),
    dc: DC,
    sec: SEC,
    xsd: XSD,
    ...terms(
      "sec:",
      `CryptographicKey=Key EncryptedMessage GraphSignature2012 LinkedDataSignature2015 cipherAlgorithm cipherData
      cipherKey digestAlgorithm digestValue domain initializationVector nonce normalizationAlgorithm password
      privateKeyPem publicKeyPem signature signatureValue`,
    ),
    ...links("sec:", "owner privateKey publicKey publicKeyService"),
    ...links("dc:", "creator"),
    ...typed("sec:", "expires=expiration revoked", "xsd:dateTime"),
    ...typed("dc:", "created", "xsd:dateTime"),
  };
}

export function securityV1(): JsonObject {
  return {
    ...linkedDataSignatures(),
    ...terms(
      "sec:",
      `EcdsaKoblitzSignature2016 Ed25519Signature2018 LinkedDataSignature2016 authenticationTag
      canonicalizationAlgorithm encryptionKey iterationCount publicKeyBase58 publicKeyWif salt
      signatureAlgorithm=signingAlgorithm`,
    ),
    ...typed("sec:", "expiration", "xsd:dateTime"),
  };
}

export function securityV2(): Json {
  const additions = {
    ...terms(
      "sec:",
      `AesKeyWrappingKey2019 DeleteKeyOperation DeriveSecretOperation EcdsaSecp256k1Signature2019
      EcdsaSecp256k1VerificationKey2019 EcdsaSecp256r1Signature2019 EcdsaSecp256r1VerificationKey2019
      Ed25519Signature2018 Ed25519VerificationKey2018 EquihashProof2018 ExportKeyOperation GenerateKeyOperation
      KmsOperation RevokeKeyOperation RsaSignature2018 RsaVerificationKey2018 Sha256HmacKey2019 SignOperation
      UnwrapKeyOperation VerifyOperation WrapKeyOperation X25519KeyAgreementKey2019 allowedAction capabilityAction
      challenge ciphertext jws plaintext proofValue referenceId unwrappedKey verifyData wrappedKey`,
    ),
    ...terms("sec:", "kmsModule", {}),
    ...links("sec:", "capability controller delegator invocationTarget invoker parentCapability verificationMethod"),
    ...links("sec:", "capabilityChain", "@list"),
    ...links("sec:", "caveat", "@set"),
    ...links("sec:", "proof", "@graph"),
    ...typed("sec:", "equihashParameterK equihashParameterN", "xsd:integer"),
    ...typed("sec:", "proofPurpose", "@vocab"),
    ...purposes("sec:"),
  };
  return [{ "@version": 1.1 }, SECURITY_V1, additions];
}

export function identityV1(): JsonObject {
  return {
    ...linkedDataSignatures(),
    ...terms("https://w3id.org/", "cred=credentials# identity=identity# perm=permissions# ps=payswarm#"),
    ...terms("http://www.w3.org/", "rdf=1999/02/22-rdf-syntax-ns# rdfs=2000/01/rdf-schema#"),
    schema: "http://schema.org/",
    ...terms(AS, "Group"),
    ...terms("cred:", "Credential CryptographicKeyCredential"),
    ...links("cred:", "claim credential issuer recipient"),
    ...typed("cred:", "issued", "xsd:dateTime"),
    ...terms("dc:", "title"),
    ...terms("identity:", "Identity"),
    ...links("identity:", "identityService idp"),
    ...links("perm:", "accessControl writePermission"),
    ...terms("ps:", "paymentProcessor=processor"),
    ...typed("ps:", "preferences", "@vocab"),
    ...terms("rdfs:", "comment label"),
    ...terms(
      "schema:",
      `Organization Person PostalAddress addressCountry addressLocality addressRegion description email familyName
      givenName name postalCode streetAddress`,
    ),
    ...links("schema:", "about address image member memberOf url"),
    ...terms("sec:", "signatureAlgorithm"),
  };
}

function protect(definitions: JsonObject): JsonObject {
  return { "@protected": true, ...keywordAliases(), ...definitions };
}

/** A type that brings its own terms. */
function scopedType(name: string, definitions: JsonObject): JsonObject {
  const expires = typed(SEC, "expires=expiration", `${XSD}dateTime`);
  return terms(SEC, name, { "@context": protect({ ...expires, ...definitions }) });
}

function purposes(namespace: string): JsonObject {
  const names = `assertionMethod authentication=authenticationMethod capabilityDelegation=capabilityDelegationMethod
    capabilityInvocation=capabilityInvocationMethod keyAgreement=keyAgreementMethod`;
  return links(namespace, names, "@set");
}

function dataIntegrity(ofVersion: JsonObject): JsonObject {
  return protect({
    ...links(SEC, "proof", "@graph"),
    ...scopedType("DataIntegrityProof", {
      ...terms(SEC, "challenge domain nonce"),
      ...terms(SEC, "proofPurpose", { "@type": "@vocab", "@context": protect(purposes(SEC)) }),
      ...links(SEC, "verificationMethod"),
      ...typed(SEC, "proofValue", `${SEC}multibase`),
      ...typed(DC, "created", `${XSD}dateTime`),
      ...ofVersion,
    }),
  });
}

export function dataIntegrityV1(): JsonObject {
  return dataIntegrity(terms(SEC, "cryptosuite"));
}

export function dataIntegrityV2(): JsonObject {
  return dataIntegrity({ ...typed(SEC, "cryptosuite", `${SEC}cryptosuiteString`), ...links(SEC, "previousProof") });
}

function keyType(name: string, material: string, encoding: string): JsonObject {
  return protect(
    scopedType(name, {
      ...links(SEC, "controller"),
      ...typed(SEC, "revoked", `${XSD}dateTime`),
      ...typed(SEC, material, encoding),
    }),
  );
}

export function multikeyV1(): JsonObject {
  return keyType("Multikey", "publicKeyMultibase secretKeyMultibase", `${SEC}multibase`);
}

export function jwkV1(): JsonObject {
  return keyType("JsonWebKey", "publicKeyJwk secretKeyJwk", "@json");
}

export function didV1(): JsonObject {
  return protect({
    ...links(AS, "alsoKnownAs"),
    ...links(SEC, "controller verificationMethod"),
    ...purposes(SEC),
    ...terms(DID, "service", { "@type": "@id", "@context": protect(links(DID, "serviceEndpoint")) }),
  });
}

export function cidV1(): JsonObject {
  return { ...didV1(), ...multikeyV1(), ...jwkV1() };
}
