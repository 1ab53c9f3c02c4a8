/** The next batch of erasing a deleted actor. */
export interface ErasureJob {
  readonly kind: "erase-actor";
  readonly actor: string;
  readonly local: boolean;
  /** The id of the actor's `Delete`, unless that was sent by an earlier release. */
  readonly farewell: string | undefined;
}

/** The dropping of a deleted account's keys and followers, which waits until its `Delete` has gone out. */
export interface RetirementJob {
  readonly kind: "retire-account";
  readonly account: string;
  readonly farewell: string | undefined;
}

/** The next batch of erasing the embedded copies of a deleted object, or of what a deleted actor wrote. */
export interface CopiesJob {
  readonly kind: "erase-copies";
  readonly original: string;
}
