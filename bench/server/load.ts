// Sends ready-made requests over plain sockets, so that the sender takes little of the machine.
import { once } from "node:events";
import { connect } from "node:net";

export const CONNECTIONS = 16;

/** Whether some text is a whole HTTP response. */
function isWhole(text: string): boolean {
  const end = text.indexOf("\r\n\r\n");
  if (end < 0) return false;
  const length = /\r\ncontent-length: (\d+)/i.exec(text.slice(0, end))?.[1];
  return length === undefined ? text.endsWith("0\r\n\r\n") : text.length >= end + 4 + Number(length);
}

/** Takes requests from a shared queue and sends one after the other, each once the last is answered. */
async function drain(port: number, queue: Iterator<Buffer>, latencies: number[]): Promise<void> {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true }).setEncoding("latin1");
  let [received, sentAt] = ["", 0];
  function sendNext(): void {
    const { done, value } = queue.next();
    [received, sentAt] = ["", performance.now()];
    if (done) socket.end();
    else socket.write(value);
  }
  socket.on("connect", sendNext).on("data", (text: string) => {
    received += text;
    if (!isWhole(received)) return;
    latencies.push(performance.now() - sentAt);
    if (received.startsWith("HTTP/1.1 20")) sendNext();
    else socket.destroy(new Error(`A request was not accepted: ${received}`));
  });
  await once(socket, "close");
}

/** Sends all the requests, and gives the milliseconds that each waited for its answer. */
export async function send(port: number, requests: readonly Buffer[]): Promise<number[]> {
  const [queue, latencies] = [requests.values(), [] as number[]];
  await Promise.all(Array.from({ length: CONNECTIONS }, () => drain(port, queue, latencies)));
  return latencies;
}
