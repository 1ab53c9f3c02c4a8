import { createInstance } from "fedloom/instance";
import { test } from "vitest";
import { growEachDimension } from "./growth.js";

test("a request that grows in any dimension up to a megabyte gets a coded answer", () =>
  growEachDimension(1, { bodyBytes: 2 ** 20, factors: { min: 4, max: 12 }, create: createInstance }));
