/** A short fingerprint of a text (32-bit FNV-1a). It shows a mix-up or a change, and keeps no secret. */
export function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(36);
}
