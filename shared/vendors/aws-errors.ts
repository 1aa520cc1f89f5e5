import * as v from 'valibot';
import type { Failure, FailureKind } from '../errors/failure.ts';
import type { ErrorReply } from '../http/reply.ts';

export interface AwsError {
  readonly status: number;
  /** Such as `ThrottlingException` or `NoSuchKey`; empty if the reply names none. It becomes `details.code`. */
  readonly code: string;
  readonly message: string;
}

/** A service's own errors. What it leaves open is decided by the codes that all services share, then by the status. */
export type AwsClassifier = (error: AwsError) => FailureKind | undefined;

// AWS answers 400 to throttling, and 403 to bad credentials and to missing permission alike.
const COMMON_CODES: readonly (readonly [RegExp, FailureKind])[] = [
  [/^(Throttl|TooManyRequests|RequestLimitExceeded|RequestThrottled|SlowDown)/, 'rate-limited'],
  [/^(UnrecognizedClient|InvalidClientTokenId|InvalidAccessKeyId|MissingAuthenticationToken)/, 'unauthorized'],
  [/^(InvalidSignature|IncompleteSignature|SignatureDoesNotMatch|AuthorizationHeaderMalformed)/, 'unauthorized'],
  [/^(ExpiredToken|InvalidToken|RequestExpired|RequestTimeTooSkewed)/, 'unauthorized'],
  [/^(AccessDenied|NotAuthorized|OptInRequired|SubscriptionRequired)/, 'forbidden'],
  [/^ServiceQuotaExceeded/, 'quota-exceeded'],
  [/^(InternalFailure|InternalError|ServiceFailure|ServiceUnavailable|RequestTimeout)/, 'unavailable'],
];

export function kindOfAwsError(error: AwsError, classify: AwsClassifier | undefined): FailureKind | undefined {
  return classify?.(error) ?? COMMON_CODES.find(([pattern]) => pattern.test(error.code))?.[1];
}

const text = v.nullish(v.string());
const jsonError = v.object({ __type: text, code: text, Code: text, message: text, Message: text });

/** Reads all three of AWS's error shapes: JSON, REST-JSON, and S3's XML. */
export function toAwsFailure(reply: ErrorReply, classify: AwsClassifier | undefined): Failure {
  const body = reply.json(jsonError);
  const named = reply.headers.get('x-amzn-errortype') ?? body?.__type ?? body?.code ?? body?.Code;
  const code = (named ?? element(reply.text, 'Code') ?? '').replace(/:.*/s, '').replace(/.*#/s, '');
  // A signature error goes on to quote the whole request, session token included.
  const [message = ''] = (body?.message ?? body?.Message ?? element(reply.text, 'Message') ?? '').split(
    /\s*The Canonical String/,
  );
  const kind = kindOfAwsError({ status: reply.status, code, message }, classify);
  return reply.failure([code, message].filter(Boolean).join(': '), kind, {
    code: code || undefined,
    requestId: reply.headers.get('x-amzn-requestid') ?? reply.headers.get('x-amz-request-id'),
  });
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function element(xml: string, name: string): string | undefined {
  const content = new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1];
  return content?.replace(/&(\w+);/g, (whole, entity: string) => ENTITIES[entity] ?? whole);
}
