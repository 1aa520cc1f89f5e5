import * as transcription from 'golem:stt/transcription@1.0.0';
import { driverOf } from './driver.ts';

export const driver = driverOf({ transcription });
