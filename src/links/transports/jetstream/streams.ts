// Makes a stream where it is missing. One that exists is never altered.
import {
  DiscardPolicy,
  type JetStreamManager,
  PersistMode,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/nats-core';
import { checkConfig, refusal, type Warn, warnOfRisks } from './config-checks.js';
import { ifFound } from './server.js';

const WEEK = 7 * 24 * 3_600_000;

/** `maxAge` and `replicas` are only checked if they are given. */
export interface WantedStream {
  readonly name: string;
  readonly subject: string;
  readonly maxAge: number | undefined;
  readonly replicas?: number | undefined;
  /** For a stream beside the main one: how many replicas that has. */
  readonly replicasOfMain?: number;
  readonly keepsOnlyLatest?: boolean;
}

export async function ensureStream(
  manager: JetStreamManager,
  wanted: WantedStream,
  warn: Warn,
): Promise<StreamInfo> {
  const { name, subject, maxAge, replicas, replicasOfMain = 1, keepsOnlyLatest } = wanted;
  const max_age = maxAge === Infinity ? 0 : nanos(maxAge ?? WEEK);
  const existing = await ifFound(manager.streams.info(name));
  const newConfig = {
    name,
    subjects: [subject],
    max_age,
    storage: StorageType.File,
    num_replicas: replicas ?? replicasOfMain,
    max_msgs_per_subject: keepsOnlyLatest ? 1 : -1,
  };
  const info = existing ?? (await make(manager, newConfig));
  const { config } = info;
  checkConfig<StreamConfig>(`The stream ${name}`, config, {
    subjects: [config.subjects?.includes(subject), `a list with ${subject}`],
    storage: [config.storage === StorageType.File, 'file'],
    retention: [config.retention === RetentionPolicy.Limits, 'limits'],
    max_age: [
      maxAge === undefined || config.max_age === max_age,
      max_age === 0 ? '0, which is for ever' : `${max_age} (nanoseconds, from "maxAge")`,
    ],
    num_replicas: [
      replicas === undefined || config.num_replicas === replicas,
      `${replicas} (from "replicas")`,
    ],
    no_ack: [!config.no_ack, 'false'],
    sealed: [!config.sealed, 'false'],
  });
  warnOfLosses(config, wanted, warn);
  return info;
}

async function make(
  manager: JetStreamManager,
  config: Partial<StreamConfig> & Pick<StreamConfig, 'name'>,
): Promise<StreamInfo> {
  try {
    return await manager.streams.add(config);
  } catch (error) {
    // Processes that start together may all try to make it.
    return manager.streams.info(config.name).catch(() => {
      throw refusal(`The stream ${config.name} on ${config.subjects} could not be made`, error);
    });
  }
}

function warnOfLosses(config: StreamConfig, wanted: WantedStream, warn: Warn): void {
  const { name, replicasOfMain = 1, keepsOnlyLatest } = wanted;
  const discardsOld = config.discard === DiscardPolicy.Old;
  const drops = 'at that limit it discards the oldest messages, handled or not';
  const dropsBySubject = config.max_msgs_per_subject > 0 && !config.discard_new_per_subject;
  warnOfRisks<StreamConfig>(
    `The stream ${name}`,
    config,
    {
      max_msgs: [discardsOld && config.max_msgs > 0, drops],
      max_bytes: [discardsOld && config.max_bytes > 0, drops],
      max_msgs_per_subject: [dropsBySubject && !keepsOnlyLatest, drops],
      num_replicas: [
        config.num_replicas < replicasOfMain,
        `it is less safe than the ${replicasOfMain} replicas of the messages`,
      ],
      persist_mode: [
        config.persist_mode === PersistMode.Async,
        'a killed server loses messages that it has confirmed',
      ],
    },
    warn,
  );
}
