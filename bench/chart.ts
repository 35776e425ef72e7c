// Draws one workload's rebuild times as an SVG bar chart.
import type { Measurement } from "./measure.ts";

const [WIDTH, LEFT, ROW, BAR, TOP] = [720, 150, 46, 16, 40];
const SERIES = [
  { name: "nimq", colour: "#1a7f64" },
  { name: "nim 2.2.6", colour: "#9aa0a6" },
];
const TITLES: Readonly<Record<string, string>> = {
  noop: "no change",
  body: "edit a body",
  shift: "insert a line",
  declare: "add a proc to a hub",
};

export function chartOf(title: string, results: ReadonlyMap<string, readonly Measurement[]>): string {
  const rows = [...results].filter(([name]) => name in TITLES);
  const scale = (WIDTH - LEFT - 130) / Math.max(...rows.flatMap(([, sides]) => sides.map(({ seconds }) => seconds)));
  const parts = rows.flatMap(([name, sides], row) => [
    `<text x="${LEFT - 10}" y="${TOP + row * ROW + BAR + 5}" text-anchor="end">${TITLES[name]}</text>`,
    ...sides.map(({ seconds }, index) => {
      const [y, length] = [TOP + row * ROW + index * (BAR + 2), Math.round(seconds * scale)];
      return (
        `<rect x="${LEFT}" y="${y}" width="${length}" height="${BAR}" fill="${SERIES[index].colour}"/>` +
        `<text x="${LEFT + length + 6}" y="${y + BAR - 3}">${seconds.toFixed(2)} s, ${SERIES[index].name}</text>`
      );
    }),
  ]);
  const height = TOP + rows.length * ROW + 4;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="white"/><text x="10" y="22" font-weight="bold">${title}</text>`,
    ...parts,
    "</svg>\n",
  ].join("\n");
}
