const SERIES = [
  ['default', '#2f6fde'],
  ['jit', '#e08a1e'],
];
const LEFT = 130;
const TOP = 64;
const ROW = 44;
const WIDTH = 720;

/** Bars of each build's time as a share of the fastest peer's, as SVG. */
export function chart(rows) {
  const longest = Math.min(Math.max(1.1, ...rows.flatMap((row) => row.ratios)), 3);
  const scale = (WIDTH - LEFT - 60) / longest;
  const bottom = TOP + rows.length * ROW;
  const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
  const bars = rows.flatMap(({ job, peer, ratios }, row) => {
    const y = TOP + row * ROW;
    return [
      text(LEFT - 10, y + 14, job, 'text-anchor="end" font-weight="bold"'),
      text(LEFT - 10, y + 29, peer, 'text-anchor="end" font-size="11" fill="#667"'),
      ...ratios.flatMap((ratio, i) => {
        const width = Math.round(Math.min(ratio, longest) * scale);
        return [
          `<rect x="${LEFT}" y="${y + i * 17}" width="${width}" height="15" fill="${SERIES[i][1]}"/>`,
          text(LEFT + width + 5, y + i * 17 + 12, ratio.toFixed(2), 'font-size="11"'),
        ];
      }),
    ];
  });
  const one = Math.round(LEFT + scale);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 24}" font-family="sans-serif" font-size="13" fill="#223">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      16,
      24,
      'Time as a share of the fastest eval-free peer (less is better; bars stop at 3)',
      'font-size="15"',
    ),
    ...SERIES.map(([name, fill], i) => text(LEFT + i * 90, 48, `■ ${name}`, `fill="${fill}"`)),
    `<path d="M${one} ${TOP - 6}V${bottom}" stroke="#99a" stroke-dasharray="4 3"/>`,
    text(one, bottom + 15, 'fastest peer', 'text-anchor="middle" font-size="11"'),
    ...bars,
    '</svg>\n',
  ].join('\n');
}
