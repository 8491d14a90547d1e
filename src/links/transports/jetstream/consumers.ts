// Makes a consumer where it is missing, and widens one that this library made. No other is altered.
import {
  AckPolicy,
  type ConsumerConfig,
  DeliverPolicy,
  type JetStreamManager,
  ReplayPolicy,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/nats-core';
import { MessengerError } from '../../../core/index.js';
import { outermost } from '../../link/catalog.js';
import { isWithin, readable } from '../../link/frames.js';
import { Subjects } from '../nats/subjects.js';
import { checkConfig, refusal, type Warn, warnOfRisks } from './config-checks.js';
import { ifFound } from './server.js';
import type { Settings } from './settings.js';

const DEFAULT_ACK_WAIT = 30_000;
const FAMILIES = 'boo-messenger takes in: ';

/** The families that its members take in. Undefined if somebody else made it. */
export function familiesOf({ description }: ConsumerConfig): string[] | undefined {
  if (!description?.startsWith(FAMILIES)) return undefined;
  const names = description.slice(FAMILIES.length).split(' ').filter(Boolean);
  return names.map((name) => (name === 'Message' ? '' : name));
}

export function passesFilter({ filter_subject = '>' }: ConsumerConfig, subject: string): boolean {
  return filter_subject.endsWith('>') && subject.startsWith(filter_subject.slice(0, -1));
}

export async function findConsumer(
  manager: JetStreamManager,
  { stream, consumer }: Pick<Settings, 'stream' | 'consumer'>,
): Promise<ConsumerConfig | undefined> {
  return (await ifFound(manager.consumers.info(stream, consumer!)))?.config;
}

/** Call it only if the consumer was not found: on server 2.9, adding it again would change it. */
export async function makeConsumer(
  manager: JetStreamManager,
  settings: Settings,
  families: readonly string[],
): Promise<void> {
  const wanted = {
    durable_name: settings.consumer!,
    ...selectionOf(settings, families),
    ...(await startOf(manager, settings)),
    ack_policy: AckPolicy.Explicit,
    ack_wait: nanos(settings.ackWait ?? DEFAULT_ACK_WAIT),
    // The server would drop a message at its own limit, with no dead letter.
    max_deliver: -1,
    // Messages that wait to be tried again count as pending, and must not block the rest.
    max_ack_pending: -1,
  };
  try {
    await manager.consumers.add(settings.stream, wanted);
  } catch (error) {
    // Processes that start together may all try to make it.
    if (await findConsumer(manager, settings)) return;
    throw refusal(`The consumer ${settings.consumer} could not be made`, error);
  }
}

/** Makes the consumer's filter cover these families. Says whether it changed anything. */
export async function widenConsumer(
  manager: JetStreamManager,
  settings: Settings,
  config: ConsumerConfig,
  families: readonly string[],
): Promise<boolean> {
  const known = familiesOf(config);
  if (known === undefined) return false;
  const subjects = new Subjects(settings.prefix);
  const isCovered = (type: string): boolean =>
    known.some((family) => isWithin(type, family)) && passesFilter(config, subjects.of(type));
  if ([...known, ...families].every(isCovered)) return false;
  const wider = selectionOf(settings, outermost([...known, ...families], isWithin));
  await manager.consumers.update(settings.stream, settings.consumer!, wider).catch((error) => {
    throw refusal(`The consumer ${settings.consumer} could not be widened`, error);
  });
  return true;
}

export function checkConsumer(
  config: ConsumerConfig,
  settings: Settings,
  families: readonly string[],
): void {
  const { ackWait, consumer, prefix } = settings;
  const { filter_subject } = selectionOf(settings, families);
  const mayBeWidened =
    familiesOf(config) !== undefined && config.filter_subject?.startsWith(`${prefix}.`) === true;
  checkConfig<ConsumerConfig>(`The consumer ${consumer}`, config, {
    filter_subject: [mayBeWidened || config.filter_subject === filter_subject, filter_subject],
    deliver_subject: [!config.deliver_subject, 'none, as for a pull consumer'],
    ack_policy: [config.ack_policy === AckPolicy.Explicit, AckPolicy.Explicit],
    ack_wait: [
      ackWait === undefined || config.ack_wait === nanos(ackWait),
      `${nanos(ackWait ?? 0)} (nanoseconds, from "ackWait")`,
    ],
    max_deliver: [config.max_deliver === -1, '-1'],
    backoff: [!config.backoff?.length, 'none'],
    headers_only: [!config.headers_only, 'false'],
    priority_groups: [!config.priority_groups?.length, 'none'],
  });
}

/** This library writes the filter and the families together, so somebody else has made them differ. */
export function warnOfFilter(config: ConsumerConfig, settings: Settings, warn: Warn): void {
  const subjects = new Subjects(settings.prefix);
  const skipped = familiesOf(config)?.find((type) => !passesFilter(config, subjects.of(type)));
  if (skipped === undefined) return;
  const text = `The filter_subject of the consumer ${settings.consumer} was set to ${config.filter_subject}, which skips messages of ${readable(skipped) || 'Message'} for good. A process that starts mends it. To get them, make a consumer with an earlier "start".`;
  warn(new MessengerError('WEAK_SETTING', text));
}

export function warnOfConsumer(
  config: ConsumerConfig,
  settings: Settings,
  replicas: number,
  warn: Warn,
): void {
  const isLateOnPurpose =
    familiesOf(config) !== undefined || (settings.start ?? 'oldest') !== 'oldest';
  const { max_ack_pending = -1, inactive_threshold = 0, num_replicas = 0 } = config;
  warnOfRisks<ConsumerConfig>(
    `The consumer ${settings.consumer}`,
    config,
    {
      deliver_policy: [
        config.deliver_policy !== DeliverPolicy.All && !isLateOnPurpose,
        'it skips messages that were stored before it was made',
      ],
      replay_policy: [
        config.replay_policy === ReplayPolicy.Original,
        'a backlog comes no faster than it was sent',
      ],
      max_ack_pending: [
        max_ack_pending > 0,
        'it stalls while that many messages are being handled or wait for a retry',
      ],
      inactive_threshold: [
        inactive_threshold > 0,
        'the server deletes it, with its place in the stream, when no process has run for that many nanoseconds',
      ],
      mem_storage: [config.mem_storage === true, 'a restart of the server may lose its place'],
      num_replicas: [
        num_replicas > 0 && num_replicas < replicas,
        `it is less safe than the ${replicas} replicas of the messages`,
      ],
    },
    warn,
  );
}

/** Server 2.9 allows one filter for a consumer, so the link skips other classes itself. */
function selectionOf(
  { prefix }: Settings,
  families: readonly string[],
): { filter_subject: string; description: string } {
  const names = families.map((type) => type || 'Message').sort();
  return {
    filter_subject: new Subjects(prefix).ofFamily(commonAncestor(families)),
    description: FAMILIES + names.join(' '),
  };
}

async function startOf(
  manager: JetStreamManager,
  settings: Settings,
): Promise<Partial<ConsumerConfig>> {
  const { start = 'oldest' } = settings;
  if (start === 'oldest') return { deliver_policy: DeliverPolicy.All };
  if (start === 'new') return { deliver_policy: DeliverPolicy.New };
  // Not by time, since server 2.9 refuses every change to such a consumer.
  const opt_start_seq = await firstSince(manager, settings, start);
  return { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq };
}

/** The first sequence number whose message was stored at that time or later. */
async function firstSince(
  manager: JetStreamManager,
  { stream, prefix }: Settings,
  time: Date,
): Promise<number> {
  const { state } = await manager.streams.info(stream);
  let low = Math.max(state.first_seq, 1);
  let high = state.last_seq + 1;
  while (low < high) {
    const seq = Math.floor((low + high) / 2);
    const query = { seq, next_by_subj: `${prefix}.>` };
    const next = await manager.streams.getMessage(stream, query);
    if (next === null || next.time >= time) high = seq;
    else low = seq + 1;
  }
  return low;
}

function commonAncestor(types: readonly string[]): string {
  const ancestries = types.map((type) => type.split('.'));
  const differsAt = ancestries[0]!.findIndex((name, i) =>
    ancestries.some((names) => names[i] !== name),
  );
  return (differsAt < 0 ? ancestries[0]! : ancestries[0]!.slice(0, differsAt)).join('.');
}
