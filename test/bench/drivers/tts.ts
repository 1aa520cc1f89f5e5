import * as streaming from 'golem:tts/streaming@1.0.0';
import * as synthesis from 'golem:tts/synthesis@1.0.0';
import * as voices from 'golem:tts/voices@1.0.0';
import { driverOf } from './driver.ts';

export const driver = driverOf({ streaming, synthesis, voices });
