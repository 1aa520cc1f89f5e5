import { createRequire } from 'node:module';
import { v1 } from '@google-cloud/text-to-speech';

// With its credentials, project and endpoint all given, the package has no reason to look for a metadata server.
process.env.METADATA_SERVER_DETECTION = 'none';

const { googleAuthLibrary } = createRequire(import.meta.url)('google-gax');

/** Google's own clients, over REST, aimed at a stand-in. */
export function googleClients({ vendor, auth }) {
  const { GOOGLE_ACCESS_TOKEN, GOOGLE_CLOUD_PROJECT } = auth.envs.accessToken;
  const authClient = new googleAuthLibrary.OAuth2Client();
  authClient.setCredentials({ access_token: GOOGLE_ACCESS_TOKEN });
  const { hostname, port } = new URL(vendor.url);
  const options = {
    authClient,
    projectId: GOOGLE_CLOUD_PROJECT,
    fallback: true,
    protocol: 'http',
    apiEndpoint: hostname,
    port: Number(port),
  };
  return { speech: new v1.TextToSpeechClient(options), long: new v1.TextToSpeechLongAudioSynthesizeClient(options) };
}
