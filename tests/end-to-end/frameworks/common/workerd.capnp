using Workerd = import "/workerd/workerd.capnp";

# A date from before WeakRef, and from before an abort listener got a "this".
const config :Workerd.Config = (services = [(name = "match", worker = (
  modules = [(name = "worker", esModule = embed "worker.js")],
  compatibilityDate = "2025-01-01",
))]);
