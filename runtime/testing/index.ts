export { FakeClock } from "./clock.js";
export { RecordingTransport, type Responder } from "./transport.js";
