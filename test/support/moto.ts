import { join } from 'node:path';
import { AWS_ENV } from '../stand-ins/aws-signature.ts';
import { freePort } from './server.ts';
import { pythonWith, startProcess } from './tools.ts';

const BUCKET = 'patchbay-moto';

/** moto's emulation of AWS on a loopback port, with one bucket. Set the component's own endpoint to `url`. */
export async function startMoto() {
  const { bin } = await pythonWith('moto[s3]==5.2.7', 'flask==3.1.2', 'flask-cors==6.0.1');
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const server = await startProcess(join(bin, 'moto_server'), ['--host', '127.0.0.1', '--port', String(port)], {
    port,
    env: { ...AWS_ENV, PATH: process.env.PATH, AWS_ENDPOINT_URL: url, AWS_EC2_METADATA_DISABLED: 'true' },
  });
  const made = await fetch(`${url}/${BUCKET}`, {
    method: 'PUT',
    headers: { 'content-type': 'application/xml' },
    body: `<CreateBucketConfiguration><LocationConstraint>${AWS_ENV.AWS_REGION}</LocationConstraint></CreateBucketConfiguration>`,
  });
  if (!made.ok) throw new Error(`moto made no bucket: ${await made.text()}`);
  return { ...server, url, bucket: BUCKET, env: { ...AWS_ENV, AWS_S3_BUCKET: BUCKET, AWS_ENDPOINT_URL_S3: url } };
}
