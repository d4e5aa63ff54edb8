using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [
    (name = "smoke", worker = (
      compatibilityDate = "2025-01-01",
      compatibilityFlags = ["nodejs_als"],
      modules = [
        (name = "worker.js", esModule = embed "worker.js"),
        (name = "run.js", esModule = embed "run.js"),
        (name = "checks.js", esModule = embed "checks.js"),
        (name = "using.js", esModule = embed "using.js"),
        (name = "mortise-di", esModule = embed "node_modules/mortise-di/dist/index.js"),
      ],
    )),
  ],
);
