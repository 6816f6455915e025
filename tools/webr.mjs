// Runs tools/webr-tests.R in webR. tools/webr.sh has put the package in `library` and its files in `source`.
import { WebR } from "webr";

const webR = new WebR();
await webR.init();
await webR.FS.mkdir("/host");
await webR.FS.mount("NODEFS", { root: process.cwd() }, "/host");
const shelter = await new webR.Shelter();
const { result, output } = await shelter.captureR(
  '.libPaths("/host/library"); setwd("/host/source"); source("tools/webr-tests.R")$value',
  { captureConditions: false, captureGraphics: false },
);
output.forEach((line) => console.log(line.data));
const failures = await result.toNumber();
webR.close();
process.exit(failures === 0 ? 0 : 1);
