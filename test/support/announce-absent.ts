import { hasVendorData } from './vendor.ts';

let announced = false;

export default function announceAbsent() {
  if (hasVendorData || announced) return;
  announced = true;
  console.warn(
    "PATCHBAY_VENDOR_DIR names no folder: tests on vendors' recorded replies are skipped, " +
      "and the stand-ins do not check requests against the vendors' specs.",
  );
}
