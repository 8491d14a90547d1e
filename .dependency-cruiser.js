// The direction of imports in src/, types included. docs/architecture.md has the picture.

/** What each part may import, besides its own folder. */
const PARTS = {
  'core/': ['extras/(god|passive)'],
  'extras/': ['core/'],
  'links/': ['core/', 'tools/tracing/'],
  'tools/': ['core/', 'extras/'],
  'frameworks/': ['core/', 'extras/', 'tools/tracing/'],
};

const inSource = (patterns) => patterns.map((pattern) => `^src/${pattern}`);

module.exports = {
  forbidden: [
    ...Object.entries(PARTS).map(([part, allowed]) => ({
      name: 'imports-go-towards-the-core',
      severity: 'error',
      from: { path: `^src/${part}` },
      to: { path: '^src/', pathNot: inSource([part, ...allowed]) },
    })),
    { name: 'resolvable', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['types', 'require', 'default'],
    },
  },
};
