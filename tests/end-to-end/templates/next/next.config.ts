import type { NextConfig } from 'next';

const nextConfig: NextConfig = {
  cacheComponents: true,
  partialPrefetching: true,
  agentRules: false,
  // It would ask the network for advisories.
  experimental: { agentUpgrade: false },
};

export default nextConfig;
