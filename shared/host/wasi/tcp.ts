import type { Pollable } from 'wasi:io/poll@0.2.12';
import { instanceNetwork } from 'wasi:sockets/instance-network@0.2.12';
import { resolveAddresses } from 'wasi:sockets/ip-name-lookup@0.2.12';
import type { IpAddress, IpSocketAddress, Network } from 'wasi:sockets/network@0.2.12';
import { createTcpSocket } from 'wasi:sockets/tcp-create-socket@0.2.12';
import { concat } from '../../bytes/bytes.ts';
import { Failure } from '../../errors/failure.ts';
import { notConnected } from '../faults.ts';
import type { TcpConnection } from '../sql/tcp-port.ts';
import { defineMethodlessResource } from './methodless.ts';
import { caseOf } from './payload.ts';
import { flush, type Link, read, readNow, untilReady, write } from './streams.ts';

defineMethodlessResource(instanceNetwork, 'import_network_0_2_12$Network');

let network: Network | undefined;

export async function connectOverWasi(host: string, port: number, timeoutMs: number): Promise<TcpConnection> {
  network ??= instanceNetwork();
  const link: Link = { peer: `${host}:${port}`, timeoutMs, signal: undefined };
  const addresses = await lookUp(network, host, link).catch((thrown: unknown) => {
    throw socketFault(thrown, link, 'the name lookup failed: ');
  });
  let fault = notConnected(link.peer, 'the name has no address');
  for (const address of addresses) {
    try {
      return await connect(network, withPort(address, port), link);
    } catch (thrown) {
      fault = socketFault(thrown, link, '');
    }
  }
  throw fault;
}

async function lookUp(network: Network, host: string, link: Link): Promise<IpAddress[]> {
  // Hosts may forbid lookups and still allow connections, so a plain address must not need one.
  const [a, b, c, d] = /^\d+\.\d+\.\d+\.\d+$/.test(host) ? host.split('.').map(Number) : [];
  if (a !== undefined && b !== undefined && c !== undefined && d !== undefined && Math.max(a, b, c, d) < 256) {
    return [{ tag: 'ipv4', val: [a, b, c, d] }];
  }
  const lookup = resolveAddresses(network, host);
  try {
    const addresses: IpAddress[] = [];
    for (;;) {
      const address = await unblocked(() => lookup.resolveNextAddress(), lookup, link);
      if (!address) return addresses;
      addresses.push(address);
    }
  } finally {
    lookup[Symbol.dispose]();
  }
}

function withPort(address: IpAddress, port: number): IpSocketAddress {
  return address.tag === 'ipv4'
    ? { tag: 'ipv4', val: { port, address: address.val } }
    : { tag: 'ipv6', val: { port, address: address.val, flowInfo: 0, scopeId: 0 } };
}

async function connect(network: Network, address: IpSocketAddress, opening: Link): Promise<TcpConnection> {
  const socket = createTcpSocket(address.tag);
  try {
    socket.startConnect(network, address);
    const [input, output] = await unblocked(() => socket.finishConnect(), socket, opening);
    const open = new AbortController();
    const link: Link = { ...opening, signal: open.signal };
    return {
      read: () => read(input, link),
      async write(parts) {
        // One write, since WASI cannot switch off the delay that small packets suffer.
        await write(output, concat(parts), link);
        await flush(output, link);
      },
      isQuiet() {
        try {
          return !open.signal.aborted && readNow(input, link.peer)?.length === 0;
        } catch {
          return false;
        }
      },
      close() {
        if (open.signal.aborted) return;
        open.abort();
        for (const handle of [input, output, socket]) handle[Symbol.dispose]();
      },
    };
  } catch (thrown) {
    socket[Symbol.dispose]();
    throw thrown;
  }
}

async function unblocked<T>(attempt: () => T, source: { subscribe(): Pollable }, link: Link): Promise<T> {
  for (;;) {
    try {
      return attempt();
    } catch (thrown) {
      if (caseOf(thrown).tag !== 'would-block') throw thrown;
    }
    await untilReady(source.subscribe(), link);
  }
}

function socketFault(thrown: unknown, link: Link, stage: string): Failure {
  if (thrown instanceof Failure) return thrown;
  const { tag } = caseOf(thrown);
  if (tag === 'access-denied') return notConnected(link.peer, `${stage}this host does not allow it`, false);
  return notConnected(link.peer, stage + tag.replaceAll('-', ' '), tag !== 'permanent-resolver-failure');
}
