#ifndef BMPSAN_TOOLS_SERVER_SERVICE_H_
#define BMPSAN_TOOLS_SERVER_SERVICE_H_

#include <unistd.h>

#include <utility>

#include "bmpsan/sandbox.h"
#include "server/clients.h"
#include "server/config.h"
#include "server/health.h"
#include "server/line_writer.h"
#include "server/mapping.h"
#include "server/metrics.h"
#include "server/queue.h"

namespace bmpsan::server {

// All that requests share. No answer depends on an earlier request.
struct Service {
  explicit Service(Config given)
      : config(std::move(given)),
        clients(config),
        mappings(config.max_held / 16),
        queue(config.workers, config.queue),
        sandbox(config.sandbox),
        health(config.sandbox) {}

  const Config config;
  Clients clients;
  MappingPool mappings;
  Queue queue;
  sandbox::Sandbox sandbox;
  HealthProbe health;
  Metrics metrics;
  LineWriter log{STDOUT_FILENO};
  LineWriter messages{STDERR_FILENO};
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_SERVICE_H_
