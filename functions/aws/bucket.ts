import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  NoSuchKey,
  NotFound,
  PutObjectCommand,
  S3Client,
  type S3ClientConfig,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { CLIENT_CONFIG } from './environment.ts';

export const LINK_SECONDS = 900;

/** A longer answer is given as a link. In base64 this still fits Lambda's 6 MB. */
export const INLINE_BYTES: number = 4 * 1024 * 1024;

export const isMissing = (error: unknown): boolean => error instanceof NoSuchKey;

/** By default a presigned upload would carry the checksum of an empty body, and refuse any other. */
export const s3Client = (more?: S3ClientConfig) =>
  new S3Client({ ...CLIENT_CONFIG, requestChecksumCalculation: 'WHEN_REQUIRED', ...more });

/** The objects of one S3 bucket. */
export class Bucket {
  constructor(
    private readonly name: string,
    private readonly client = s3Client(),
  ) {}

  async put(key: string, body: Uint8Array | string, contentType = 'application/octet-stream'): Promise<void> {
    await this.client.send(new PutObjectCommand({ ...this.at(key), Body: body, ContentType: contentType }));
  }

  async get(key: string): Promise<Uint8Array> {
    const { Body } = await this.client.send(new GetObjectCommand(this.at(key)));
    return (await Body?.transformToByteArray()) ?? new Uint8Array();
  }

  /** For an object that another account wrote. Undefined if it is longer, or cannot be had. */
  async getUpTo(key: string, mostBytes: number): Promise<Uint8Array | undefined> {
    try {
      const { Body } = await this.client.send(new GetObjectCommand({ ...this.at(key), Range: `bytes=0-${mostBytes}` }));
      const bytes = await Body?.transformToByteArray();
      return bytes && bytes.length <= mostBytes ? bytes : undefined;
    } catch (error) {
      if (error instanceof S3ServiceException && error.$fault === 'client') return undefined;
      throw error;
    }
  }

  /** In bytes, or undefined if there is no such object. S3 admits an absence only to a role that may list. */
  async size(key: string): Promise<number | undefined> {
    try {
      const { ContentLength } = await this.client.send(new HeadObjectCommand(this.at(key)));
      return ContentLength;
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  async remove(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.at(key)));
  }

  async removeAll(prefix: string): Promise<void> {
    let token: string | undefined;
    do {
      const page = await this.client.send(
        new ListObjectsV2Command({ Bucket: this.name, Prefix: prefix, ContinuationToken: token }),
      );
      await Promise.all((page.Contents ?? []).map(({ Key }) => Key && this.remove(Key)));
      token = page.NextContinuationToken;
    } while (token);
  }

  downloadLink(key: string): Promise<string> {
    return getSignedUrl(this.client, new GetObjectCommand(this.at(key)), { expiresIn: LINK_SECONDS });
  }

  uploadLink(key: string): Promise<string> {
    return getSignedUrl(this.client, new PutObjectCommand(this.at(key)), { expiresIn: LINK_SECONDS });
  }

  private at(key: string) {
    return { Bucket: this.name, Key: key };
  }
}
