// The direction of imports in src/, types included. docs/architecture.md has the picture.

/** The core's public API, its extension interface, and helpers that keep no state. */
const CORE_FOR_EDGES = 'core/(index|extension|checks|errors|several-errors|runtime)\\.ts';
const ROUTE_VIEW = 'core/routing/view\\.ts';

/** What each part may import, besides its own folder. */
const PARTS = {
  'core/': [],
  'extras/': ['core/'],
  'links/': [CORE_FOR_EDGES, 'extras/'],
  'frameworks/': [CORE_FOR_EDGES, ROUTE_VIEW, 'extras/'],
  'tools/devtools/': [CORE_FOR_EDGES, ROUTE_VIEW, 'extras/', 'tools/watchers\\.ts'],
  'tools/jit/': [CORE_FOR_EDGES, ROUTE_VIEW],
  'tools/otel/': [CORE_FOR_EDGES, 'tools/watchers\\.ts', 'extras/', 'links/link/propagator\\.ts'],
  'tools/testing/': [CORE_FOR_EDGES, 'extras/'],
  'tools/eslint/': ['core/(errors|classes/names)\\.ts', 'extras/spelling\\.ts'],
  'tools/vite/': [CORE_FOR_EDGES],
  'tools/watchers': [CORE_FOR_EDGES],
  'entries/': ['core/', 'extras/', 'links/', 'tools/', 'frameworks/'],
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
    {
      name: 'the-core-has-no-dependency',
      severity: 'error',
      from: { path: '^src/(core|extras)/' },
      to: { pathNot: '^src/' },
    },
    {
      name: 'no-cycle-at-run-time',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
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
