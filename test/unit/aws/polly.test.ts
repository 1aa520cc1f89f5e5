import { PollyClient, SynthesizeSpeechCommand } from '@aws-sdk/client-polly';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { expect, it } from 'vitest';
import { connectPolly, endpointOf } from '../../../components/tts-polly/client.ts';
import { connectAws } from '../../../shared/vendors/aws.ts';
import { AwsBody } from '../../../shared/vendors/aws-transport.ts';
import { AWS_ENV } from '../../stand-ins/aws-signature.ts';
import { serve } from '../../support/server.ts';
import { testInstance } from '../../support/test-instance.ts';

it.each(['', '/behind/a/proxy'])('asks for speech as the SDK does, at the path "%s"', async (path) => {
  const server = await serve(() => ({ status: 200, body: 'audio' }));
  const endpoint = new URL(server.url + path);
  const io = { ...testInstance(AWS_ENV).live(), endpoint };
  const input = {
    VoiceId: 'Joanna',
    Text: 'Grüße, "Welt" 🌍',
    OutputFormat: 'json',
    SpeechMarkTypes: ['word', 'ssml'],
    LanguageCode: undefined,
    Engine: null,
  };
  const { config } = connectAws(io, { vendor: 'Amazon Polly', endpoint });
  const client = new PollyClient({ ...config, requestHandler: new NodeHttpHandler() });
  await (await client.send(new SynthesizeSpeechCommand(input))).AudioStream.transformToByteArray();
  client.destroy();
  await connectPolly(io).synthesize(input, ({ body }) => AwsBody.of(body).all());

  const [theirs, ours] = server.requests.map(({ method, path, headers, body }) => ({
    method,
    path,
    body: String(body),
    host: headers.host,
    type: headers['content-type'],
    scope: /Credential=[^,]+/.exec(headers.authorization)[0].replace(/\/\d{8}\//, '/'),
  }));
  expect(ours).toEqual(theirs);
});

it.each([
  ['eu-west-1', 'https://polly.eu-west-1.amazonaws.com/'],
  ['cn-northwest-1', 'https://polly.cn-northwest-1.amazonaws.com.cn/'],
])('works out the address for %s, with no request', (region, address) => {
  const io = testInstance({ ...AWS_ENV, AWS_REGION: region }).live();
  expect(endpointOf(connectAws(io, { vendor: 'Amazon Polly', endpoint: undefined }).config).href).toBe(address);
});
