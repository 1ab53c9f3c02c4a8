// `node --import fedloom/register app.ts` runs TypeScript as it is, on any version of Node that fedloom supports.
import { enableTypeScript } from "./enable.js";

enableTypeScript();
