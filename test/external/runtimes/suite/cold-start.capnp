using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [
    (name = "cold-start", worker = (
      compatibilityDate = "2025-01-01",
      modules = [
        (name = "cold-start.js", esModule = embed "cold-start.js"),
        (name = "mortise-di", esModule = embed "node_modules/mortise-di/dist/index.js"),
      ],
    )),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "cold-start")],
);
