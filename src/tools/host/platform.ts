// This machine's system and processor, by the names that Nim gives them.

const SYSTEM_NAMES: Readonly<Record<string, string>> = { darwin: "macosx", win32: "windows", sunos: "solaris" };
const CPU_NAMES: Readonly<Record<string, string>> = {
  x64: "amd64",
  ia32: "i386",
  ppc64: "powerpc64el",
  loong64: "loongarch64",
};

export const HOST = {
  os: SYSTEM_NAMES[process.platform] ?? process.platform,
  cpu: CPU_NAMES[process.arch] ?? process.arch,
};
