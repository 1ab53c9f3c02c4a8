// A process that plays the other servers: each loopback port is a host. It answers 202, except under /hang/.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const origins: string[] = [];
let answered: number = 0;

while (origins.length < Number(process.argv[2])) {
  const server = createServer((request, response) => {
    if (request.url?.startsWith("/hang/")) return;
    request.resume().on("end", () => {
      answered++;
      response.writeHead(202).end();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  origins.push(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
}

process.on("message", () => {
  process.send?.(answered);
  answered = 0;
});
process.on("disconnect", () => process.exit());
process.send?.(origins);
