import { httpUrlOf } from "./url.js";

/** An account's address, `name@host`. */
export interface Handle {
  readonly name: string;
  /** In lower case and Punycode, with the port if there is one. */
  readonly host: string;
  /** Whether it was written `!name@host`, which means the group where a user may have the same name. */
  readonly isGroup?: boolean;
}

/** Reads `@name@host`, `!name@host`, `name@host` or `acct:name@host`. */
export function parseHandle(text: string): Handle | undefined {
  const [, sign, name, domain] = /^(?:acct:)?([@!]?)([^\s@/:?#]+)@([^\s@/?#\\]+)$/i.exec(text.trim()) ?? [];
  const host = domain === undefined ? undefined : httpUrlOf(`https://${domain}`)?.host;
  return name === undefined || host === undefined ? undefined : { name, host, isGroup: sign === "!" };
}

export function formatHandle({ name, host }: Handle): string {
  return `${name}@${host}`;
}

/** Servers compare names without regard to case. */
export function sameHandle(a: Handle, b: Handle | undefined): boolean {
  return a.host === b?.host && a.name.toLowerCase() === b.name.toLowerCase();
}
