import { join } from 'node:path';
import type { Plugin } from 'esbuild';

/** We bundle the AWS SDK's build for browsers, which looks for no profile or metadata service. */
export const awsSdk: Plugin = {
  name: 'aws-sdk',
  setup(builder) {
    // Its parser for browsers needs `DOMParser`; its other one needs nothing.
    builder.onResolve({ filter: /^\.\/xml-parser$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, 'xml-parser.js'),
    }));
  },
};
