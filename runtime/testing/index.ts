export { FakeClock } from "./clock.js";
export { createRemoteActor, type FakeRemoteActor, type RemoteActorOptions } from "./remote-actor.js";
export { type StoreCheck, storeContract } from "./store-contract.js";
export { RecordingTransport, type Responder } from "./transport.js";
