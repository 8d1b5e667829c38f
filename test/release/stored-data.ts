import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const namesIn = ({ template }) => ({
  table: template.ofType('AWS::DynamoDB::Table').find(({ id }) => id.includes('Catalog')).id,
  bucket: template.nameOf(template.ofType('AWS::S3::Bucket').find(({ id }) => id.includes('Data')).id),
});

async function s3({ emulators }, method, path, body = Buffer.alloc(0), headers = {}) {
  const response = await emulators.forward('s3', { method, path, headers, body });
  if (response.status !== 200) throw new Error(`${method} ${path} answered ${response.status}: ${response.body}`);
  return response;
}

/** Copies a local stack's catalog and bucket into a folder, byte for byte. */
export async function dump(stack, folder) {
  const { table, bucket } = namesIn(stack);
  const { Items } = await stack.emulators.call('dynamodb', 'Scan', { TableName: table });
  const listing = String((await s3(stack, 'GET', `/${bucket}?list-type=2`)).body);
  const contentTypes = {};
  for (const [, key] of listing.matchAll(/<Key>(.+?)<\/Key>/g)) {
    const { headers, body } = await s3(stack, 'GET', `/${bucket}/${key}`);
    contentTypes[key] = headers['content-type'];
    mkdirSync(dirname(join(folder, 'bucket', key)), { recursive: true });
    writeFileSync(join(folder, 'bucket', key), body);
  }
  writeFileSync(join(folder, 'catalog.json'), `${JSON.stringify(Items, null, 1)}\n`);
  writeFileSync(join(folder, 'bucket.json'), `${JSON.stringify(contentTypes, null, 1)}\n`);
}

/** Puts a dump into another stack, which then stands as a deployment does just after an upgrade. */
export async function restore(stack, folder) {
  const { table, bucket } = namesIn(stack);
  const read = (...path) => readFileSync(join(folder, ...path));
  for (const Item of JSON.parse(read('catalog.json'))) {
    await stack.emulators.call('dynamodb', 'PutItem', { TableName: table, Item });
  }
  for (const [key, type] of Object.entries(JSON.parse(read('bucket.json')))) {
    await s3(stack, 'PUT', `/${bucket}/${key}`, read('bucket', key), { 'content-type': type });
  }
}
