// What the page and the server behind it say to each other. The page imports nothing else from outside its folder.
import type { Outline } from "../runtime/inspect/outline.js";
import type { Problem } from "../runtime/model/validate/problem.js";

export type { OutlineNode, OutlineValue } from "../runtime/inspect/outline.js";

/** The user's application, or the server that runs beside it. */
export type Side = "app" | "peer";

/** Whether something went well, went wrong, or deserves a look. */
export type Tone = "good" | "bad" | "warning" | "plain";

/** One thing that a server did with a request. */
export interface Step {
  readonly kind: "signature" | "effect" | "callback" | "printed" | "refused" | "dropped" | "postponed" | "error";
  readonly tone: Tone;
  readonly title: string;
  readonly detail?: string | undefined;
  /** Whether it is an effect or a callback that the user wrote. */
  readonly isOwn?: boolean;
}

/** A request or a response. */
export interface Message {
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
}

/** What the list of traffic shows of a request. `outside` is any other client or server. */
export interface ExchangeSummary {
  readonly kind: "exchange";
  readonly id: string;
  readonly time: number;
  readonly from: Side | "outside";
  readonly to: Side | "outside";
  readonly method: string;
  readonly url: string;
  /** The types of the posted activity and of its object, as they are written. */
  readonly types: readonly string[];
  readonly activity: string | undefined;
  /** 0 if no answer came. */
  readonly status?: number;
  readonly milliseconds?: number;
  readonly steps: readonly Step[];
}

/** A request, and its response once there is one. */
export interface Exchange extends ExchangeSummary {
  readonly request: Message;
  readonly response?: Message;
}

/** Something that happened between requests, such as a restart. */
export interface Notice {
  readonly kind: "notice";
  readonly id: string;
  readonly time: number;
  readonly tone: Tone;
  readonly text: string;
}

export type Entry = ExchangeSummary | Notice;

/** A post as a timeline shows it, in plain text. */
export interface Card {
  readonly id: string | undefined;
  readonly author: string | undefined;
  readonly type: string;
  readonly title: string | undefined;
  readonly text: string | undefined;
  readonly isReply: boolean;
  /** The choices of a poll. */
  readonly options: readonly { readonly name: string; readonly votes: number }[];
}

/** What one set of vocabularies makes of a payload. */
export type Interpretation =
  | { readonly error: string }
  | {
      readonly outline: Outline;
      readonly problems: readonly Problem[];
      /** The post that it is or carries, if that is of a type that timelines show. */
      readonly card: Card | undefined;
    };

/** An exchange, with its document as the application reads it, if that is running, and as the peer does. */
export interface Inspection {
  readonly exchange: Exchange;
  readonly byApp: Interpretation | undefined;
  readonly byPeer: Interpretation | undefined;
}

export interface Profile {
  readonly id: string;
  readonly handle: string;
}

/** A payload to start from. */
export interface Sample {
  readonly name: string;
  readonly isOwn: boolean;
  readonly text: string;
}

/** What a running application has. */
export interface AppDescription {
  readonly accounts: readonly Profile[];
  /** The IRIs of the types and properties that are not bundled. */
  readonly ownTerms: readonly string[];
  readonly samples: readonly Sample[];
}

export interface AppState extends AppDescription {
  readonly status: "starting" | "running" | "broken";
  readonly module: string | undefined;
  readonly origin: string;
}

export interface PeerState {
  readonly account: Profile;
  /** Those whom the account follows, by their ids and by the handles that the page has used. */
  readonly following: readonly string[];
  /** Newest first. */
  readonly timeline: readonly Card[];
}

/** All that the page shows beside the traffic. */
export interface State {
  readonly app: AppState;
  readonly peer: PeerState;
  /** What the user has to mend. */
  readonly faults: readonly { readonly title: string; readonly text: string }[];
}

/** One event of the page's stream. An entry replaces an earlier one with its id. */
export type Update = { readonly state: State } | { readonly entry: Entry };

/** How a payload is signed. `altered` changes the body after signing. */
export type Signing = "cavage" | "rfc9421" | "altered" | "none";

/** What the page asks the peer's account to do. `target` is a handle or a URL; `post` is an id. */
export type PeerAction =
  | { readonly kind: "follow" | "unfollow"; readonly target: string }
  | { readonly kind: "post"; readonly target: string; readonly text: string }
  | { readonly kind: "reply" | "vote"; readonly post: string; readonly text: string }
  | { readonly kind: "like" | "boost"; readonly post: string }
  | {
      readonly kind: "payload";
      readonly target: string;
      readonly text: string;
      readonly signing: Signing;
      /** Whether the text is sent as it is, with nothing filled in. */
      readonly verbatim: boolean;
    };

/** With `payload-from-app`, the application's account `target` sends the payload to the peer's. */
export type Action = PeerAction | { readonly kind: "payload-from-app"; readonly target: string; readonly text: string };
