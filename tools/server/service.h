#ifndef BMPSAN_TOOLS_SERVER_SERVICE_H_
#define BMPSAN_TOOLS_SERVER_SERVICE_H_

#include <utility>

#include "bmpsan/sandbox.h"
#include "server/clients.h"
#include "server/config.h"
#include "server/health.h"
#include "server/metrics.h"
#include "server/queue.h"

namespace bmpsan::server {

// All that requests share. No answer depends on an earlier request.
struct Service {
  explicit Service(Config given)
      : config(std::move(given)),
        clients(config),
        queue(config.workers, config.queue),
        sandbox(config.sandbox),
        health(config.sandbox) {}

  const Config config;
  Clients clients;
  Queue queue;
  sandbox::Sandbox sandbox;
  HealthProbe health;
  Metrics metrics;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_SERVICE_H_
