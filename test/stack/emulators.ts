import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
// @ts-expect-error: dynalite ships no types.
import dynalite from 'dynalite';
import { buildApp } from 'fauxqs';
import { bodyOf, type HttpRequest, type HttpResponse, LOOPBACK, listen, send } from './http.ts';
import { type Json, REGION, type Template } from './template.ts';

export type Service = 'dynamodb' | 'sqs' | 's3';

const TARGET_PREFIX = { dynamodb: 'DynamoDB_20120810', sqs: 'AmazonSQS' };

/** DynamoDB, SQS and S3 in memory, holding the template's tables, queues and buckets. */
export class Emulators {
  private readonly tables = dynalite({ createTableMs: 0 });
  private readonly queuesAndBuckets = buildApp({ logger: false });
  private ports = { dynamodb: 0, sqs: 0, s3: 0 };

  async start(template: Template): Promise<void> {
    // The emulator's own parser stops at 11 MiB, which the results of large grids exceed.
    this.queuesAndBuckets.addContentTypeParser('*', (_: unknown, payload: IncomingMessage) => bodyOf(payload));
    await this.queuesAndBuckets.listen({ host: LOOPBACK, port: 0 });
    const { port } = this.queuesAndBuckets.server.address() as AddressInfo;
    this.ports = { dynamodb: await listen(this.tables), sqs: port, s3: port };
    await this.create(template);
  }

  forward(service: Service, request: HttpRequest): Promise<HttpResponse> {
    return send(this.ports[service], request);
  }

  /** A call made by the platform or a test, and so under no role. */
  async call(service: 'dynamodb' | 'sqs', operation: string, input: object): Promise<Json> {
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `${TARGET_PREFIX[service]}.${operation}`,
      'x-amz-date': '20260101T000000Z',
      authorization: `AWS4-HMAC-SHA256 Credential=local/20260101/${REGION}/${service}/aws4_request, SignedHeaders=host, Signature=0`,
    };
    const body = Buffer.from(JSON.stringify(input));
    const response = await this.forward(service, { method: 'POST', path: '/', headers, body });
    if (response.status !== 200) throw new Error(`${operation} failed: ${response.body}`);
    return JSON.parse(response.body.toString() || '{}');
  }

  async stop(): Promise<void> {
    await this.queuesAndBuckets.close();
    if (!this.tables.listening) return;
    // Closing it closes its database, which a call that has just come in may still be reading.
    this.tables.removeAllListeners('request');
    await sleep(100);
    const closed = new Promise((resolve) => this.tables.close(resolve));
    this.tables.closeAllConnections();
    await closed;
  }

  private async create(template: Template): Promise<void> {
    for (const { id, properties } of template.ofType('AWS::DynamoDB::Table')) {
      const { KeySchema, AttributeDefinitions, BillingMode } = properties;
      await this.call('dynamodb', 'CreateTable', { TableName: id, KeySchema, AttributeDefinitions, BillingMode });
    }
    for (const { id, properties } of template.ofType('AWS::SQS::Queue')) {
      const { VisibilityTimeout = 30, RedrivePolicy } = properties;
      const Attributes = { VisibilityTimeout: String(VisibilityTimeout), RedrivePolicy: JSON.stringify(RedrivePolicy) };
      template.queueUrls.set(id, (await this.call('sqs', 'CreateQueue', { QueueName: id, Attributes })).QueueUrl);
    }
    for (const { id } of template.ofType('AWS::S3::Bucket')) {
      await this.forward('s3', { method: 'PUT', path: `/${template.nameOf(id)}`, headers: {}, body: Buffer.alloc(0) });
    }
  }
}
