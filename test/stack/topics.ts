import type { Emulators } from './emulators.ts';
import type { Iam } from './iam.ts';
import type { Json, Template } from './template.ts';

/** The account that owns a subscribed queue. */
interface Subscriber {
  template: Template;
  iam: Iam;
  emulators: Emulators;
}

/** SNS's subscriptions. As on AWS they outlast no topic, and subscribing again changes nothing. */
export class Topics {
  private subscriptions: { topicArn: string; queueArn: string; owner: Subscriber }[] = [];

  /** `owner` is the account that subscribes its own queue. The topic's policy has allowed that. */
  subscribe(owner: Subscriber, { TopicArn, Endpoint, Protocol, RawMessageDelivery }: Json): void {
    if (Protocol !== 'sqs' || String(RawMessageDelivery) !== 'true') {
      throw new Error('only raw delivery to a queue is emulated');
    }
    if (this.subscriptions.some(({ topicArn, queueArn }) => topicArn === TopicArn && queueArn === Endpoint)) return;
    this.subscriptions.push({ topicArn: TopicArn, queueArn: Endpoint, owner });
  }

  forget(deletedArn: string): void {
    this.subscriptions = this.subscriptions.filter(({ topicArn }) => topicArn !== deletedArn);
  }

  /** To each queue whose own policy lets the topic deliver. */
  async publish(publishedArn: string, MessageBody: string): Promise<void> {
    for (const { topicArn, queueArn, owner } of this.subscriptions) {
      const delivering = { action: 'sqs:SendMessage', resource: queueArn, context: { 'aws:SourceArn': topicArn } };
      if (topicArn !== publishedArn || !owner.iam.admits('sns.amazonaws.com', delivering)) continue;
      const QueueUrl = owner.template.queueUrls.get(queueArn.split(':').at(-1) ?? '');
      await owner.emulators.call('sqs', 'SendMessage', { QueueUrl, MessageBody });
    }
  }
}
