// What coordinators and workers keep in Redis.
//
// BullMQ hands out tickets, and gives a ticket to another worker when its holder dies. It would store data as JSON, and
// copy each result into a stream that every run reads, so inputs and replies travel as bytes under keys of their run:
//
//   tailnest:jobs-<build>:*      BullMQ's queue. A worker takes tickets only from that of its own build.
//   tailnest:run:<run>:inputs    a hash of packed JobRequests, by ticket
//   tailnest:run:<run>:replies   a list of packed Replies
//
// All that a run stores is on a lease, which its coordinator renews.
import { z } from "zod";
import { buildId } from "../../io/version.js";

export const PREFIX = "tailnest";
export const QUEUE_NAME = `jobs-${buildId()}`;

/** How often coordinators and workers show that they are alive. */
export const BEAT_MS = 1000;
export const LEASE_MS = 15_000;
/** How often a job may be lost with its worker, and how often by Redis, before the run gives up. */
export const MOST_RETRIES = 5;

export const ticketSchema = z.object({ run: z.uuid() });
export type Ticket = z.infer<typeof ticketSchema>;

export const requestSchema = z.object({ name: z.string().max(100), input: z.unknown() });

export const replySchema = z.union([
  z.object({ id: z.string(), failure: z.string() }),
  z.object({ id: z.string(), output: z.unknown() }),
]);
export type Reply = z.infer<typeof replySchema>;

export function keysOf(run: string): { readonly inputs: string; readonly replies: string } {
  return { inputs: `${PREFIX}:run:${run}:inputs`, replies: `${PREFIX}:run:${run}:replies` };
}
