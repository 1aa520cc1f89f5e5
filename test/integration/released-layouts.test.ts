import { releasedLayoutSuite } from '../support/vector/released-layouts.ts';
import { ENGINES } from '../support/vector/stores.ts';

releasedLayoutSuite(ENGINES);
