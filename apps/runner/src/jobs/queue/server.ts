// The connection to Redis or Valkey, and the names that senders and workers agree on.
import { invalid } from "@rbf/core";
import { Redis } from "ioredis";

/** Only equal releases work together. */
export const queueName = `rbf-${RBF_VERSION}`;
export const heartbeatKey = `${queueName}:heartbeat`;
export const fileKey = (digest: string): string => `${queueName}:file:${digest}`;
/** How long the server keeps results and files, in seconds. */
export const keptSeconds = 7 * 24 * 3600;

export interface Server {
  /** Host and port, which are safe to show. */
  readonly name: string;
  readonly client: Redis;
  /** Why the connection last failed. */
  trouble(): string;
}

function addressOf(text: string): {
  host: string;
  port: number;
  db: number;
  username: string;
  password: string;
  isSecure: boolean;
} {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search && !hash) {
      return {
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username),
        password: decodeURIComponent(password) || (process.env.RBF_QUEUE_PASSWORD ?? ""),
        isSecure: protocol === "rediss:",
      };
    }
  } catch {
    // The parser's own message would quote the password.
  }
  throw invalid("--queue: This is not the address of a server.", {
    remedy:
      "Write redis://HOST:PORT, or rediss:// for TLS. Percent-encode a password, or put it in RBF_QUEUE_PASSWORD.",
  });
}

/** Connects, or says within `seconds` why it cannot. Afterwards a lost connection is tried again for ever. */
export async function connect(url: string, seconds: number): Promise<Server> {
  const { isSecure, username, password, ...address } = addressOf(url);
  const name = `${address.host}:${address.port}`;
  const client = new Redis({
    ...address,
    username: username || undefined,
    password: password || undefined,
    tls: isSecure ? {} : undefined,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
  });
  let trouble = "it does not answer";
  const isReady = await new Promise<boolean>((resolve) => {
    const timer = setTimeout(resolve, 1000 * seconds, false);
    const settle = (outcome: boolean): void => {
      clearTimeout(timer);
      resolve(outcome);
    };
    client.on("error", (error: Error) => {
      const isRefused = /WRONGPASS|NOAUTH/.test(error.message);
      const said = password ? error.message.replaceAll(password, "***") : error.message;
      trouble = isRefused ? "the password is wrong or missing" : said || "the connection is refused";
      if (isRefused || /CERT|certificate|DB index/.test(error.message)) settle(false);
    });
    client.once("ready", () => settle(true));
  });
  if (isReady) return { name, client, trouble: () => trouble };
  client.disconnect();
  throw invalid(`Cannot use the queue at ${name}: ${trouble}.`, {
    remedy: "Check the address and that the server runs, or leave --queue out to work on this machine.",
  });
}
