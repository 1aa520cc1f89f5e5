import * as collections from 'golem:vector/collections@1.0.0';
import * as search from 'golem:vector/search@1.0.0';
import * as vectors from 'golem:vector/vectors@1.0.0';
import { driverOf } from './driver.ts';

export const driver = driverOf({ collections, search, vectors });
