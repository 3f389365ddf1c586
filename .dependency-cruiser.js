// The direction between the rooms of docs/architecture.md. Dynamic imports count, and so do imports of types.
const rule = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });
const values = { dependencyTypesNot: ['type-only', 'type-import'] };

export default {
  forbidden: [
    rule('no-circles', 'Move what both files need into a third.', {}, { circular: true }),
    rule(
      'lib-is-lowest',
      'lib/ knows nothing above it.',
      { path: '^lib/' },
      { path: '^(services|app|cli|web)/' },
    ),
    rule(
      'support-stands-alone',
      'lib/support uses no other part of lib/.',
      { path: '^lib/support/' },
      { path: '^lib/(?!support/)' },
    ),
    rule(
      'domain-is-pure',
      'lib/domain does no I/O: it uses itself, and the parts of lib/support that only compute.',
      { path: '^lib/domain/' },
      { path: '^lib/(?!domain/|support/(errors|extend|radix|sorted|time)\\.ts)' },
    ),
    rule(
      'domain-needs-no-node',
      'lib/domain does no I/O.',
      { path: '^lib/domain/' },
      { dependencyTypes: ['core'], pathNot: '^(node:)?crypto$' },
    ),
    rule(
      'services-are-wired-from-above',
      'A service knows nothing of what runs it.',
      { path: '^services/' },
      { path: '^(app|cli|web)/' },
    ),
    rule(
      'services-meet-at-the-door',
      "A service uses another's index.ts, never its insides.",
      { path: '^services/([^/]+)/' },
      { path: '^services/', pathNot: ['^services/$1/', '^services/[^/]+/index\\.ts$'] },
    ),
    rule(
      'app-does-not-print',
      'app/ is also the library, and knows no command line.',
      { path: '^app/' },
      { path: '^(cli|web)/' },
    ),
    rule(
      'cli-calls-app',
      'cli/ parses and prints. The work belongs in app/.',
      { path: '^cli/' },
      { path: '^(services|web|lib/(runtime|ml|formats/read))/', ...values },
    ),
    rule(
      'page-runs-in-a-browser',
      'The page takes only types from the server.',
      { path: '^web/' },
      { path: '^(services|app|cli|lib/(runtime|formats|ml))/', ...values },
    ),
    rule('product-stands-alone', 'Tests and benchmarks are not shipped.', {}, { path: '^(test|bench)/' }),
  ],
  options: {
    tsPreCompilationDeps: true,
    exclude: 'node_modules',
    doNotFollow: 'node_modules',
    skipAnalysisNotInRules: true,
  },
};
