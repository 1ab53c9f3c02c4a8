import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { installInto, run } from "./package.js";

const PACKAGES = ["next@16.5.2", "react@19", "react-dom@19", "typescript@5", "@types/node@20", "@types/react@19"];

/** The compiler's settings in a project that `create-next-app` has just made. */
const TSCONFIG = {
  compilerOptions: {
    target: "ES2017",
    lib: ["dom", "dom.iterable", "esnext"],
    allowJs: true,
    skipLibCheck: true,
    strict: true,
    noEmit: true,
    esModuleInterop: true,
    module: "esnext",
    moduleResolution: "bundler",
    resolveJsonModule: true,
    isolatedModules: true,
    jsx: "react-jsx",
    incremental: true,
    plugins: [{ name: "next" }],
    paths: { "@/*": ["./*"] },
  },
  include: ["next-env.d.ts", "**/*.ts", "**/*.tsx", ".next/types/**/*.ts", ".next/dev/types/**/*.ts", "**/*.mts"],
  exclude: ["node_modules"],
};

const LAYOUT = `export default function RootLayout({ children }: { children: React.ReactNode }) {
  return <html lang="en"><body>{children}</body></html>;
}`;

/** Writes files by their paths under a folder. */
export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Makes a default Next.js project in `folder`, with the App Router and with fedloom installed from `tarball`. */
export async function createNextProject(folder: string, tarball: string) {
  await installInto(folder, "--ignore-scripts", tarball, ...PACKAGES);
  await run(folder, "npm", "pkg", "delete", "type");
  writeFiles(folder, {
    "tsconfig.json": JSON.stringify(TSCONFIG),
    "next.config.ts": "export default {};",
    "app/layout.tsx": LAYOUT,
  });
  const program = join(folder, "node_modules/next/dist/bin/next");
  return {
    folder,
    /** The `next` command, for a test that starts a server with it. Set `NEXT_TELEMETRY_DISABLED=1` there too. */
    program,
    write: (files: Record<string, string>) => writeFiles(folder, files),
    fedloom: (...args: string[]) => run(folder, join(folder, "node_modules/.bin/fedloom"), ...args),
    /** Runs `next build` with its telemetry off, and gives what it printed. */
    build: () => run(folder, "env", "NEXT_TELEMETRY_DISABLED=1", process.execPath, program, "build"),
  };
}
