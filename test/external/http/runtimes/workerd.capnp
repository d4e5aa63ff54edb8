using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [
    (name = "site", worker = (
      compatibilityDate = "2025-01-01",
      compatibilityFlags = ["nodejs_als", "enable_request_signal"],
      modules = [(name = "worker.js", esModule = embed "worker.js")],
    )),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "site")],
);
