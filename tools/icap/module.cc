// The callbacks through which c-icap drives a Transaction.

#include <algorithm>
#include <exception>
#include <new>
#include <optional>
#include <string>

#include "icap/c_icap.h"
#include "icap/configuration.h"
#include "icap/http_headers.h"
#include "icap/transaction.h"

namespace bmpsan::icap {
namespace {

constexpr int kPreviewBytes = 1024;

// c-icap writes it while it reads its configuration, before it forks the
// processes that serve.
Configuration& GlobalConfiguration() {
  static Configuration configuration;
  return configuration;
}

bool Passes(const Transaction& transaction) {
  const Decision* decision = transaction.decision();
  return decision != nullptr && decision->action == Decision::Action::kPass;
}

// What c-icap keeps for a request. It stays empty unless there is a body.
using RequestData = std::optional<Transaction>;

void* NewRequestData(ci_request_t* /*request*/) {
  return new (std::nothrow) RequestData();
}

void DeleteRequestData(void* data) { delete static_cast<RequestData*>(data); }

// Running out of memory must fail this request, and not unwind through C.
template <typename Callback>
int WithTransaction(ci_request_t* request, Callback callback) {
  auto* data = static_cast<RequestData*>(ci_service_data(request));
  if (data == nullptr) return CI_ERROR;
  try {
    if (!data->has_value()) {
      data->emplace(ReadBodyHeaders(request), GlobalConfiguration().settings());
    }
    return callback(**data);
  } catch (const std::exception& error) {
    ci_debug_printf(1, "bmpsan: %s\n", error.what());
    return CI_ERROR;
  }
}

// Called again on a reload, when the module may not have been unloaded.
int InitService(ci_service_xdata_t* service, ci_server_conf* /*server*/) {
  GlobalConfiguration().Reset();
  ci_service_set_preview(service, kPreviewBytes);
  ci_service_set_transfer_preview(service, "*");
  ci_service_enable_204(service);
  return CI_OK;
}

int OnConfigured(ci_service_xdata_t* service, ci_server_conf* /*server*/) {
  ci_service_set_istag(service, GlobalConfiguration().Tag().c_str());
  const absl::Status status = GlobalConfiguration().Finish();
  if (status.ok()) return CI_OK;
  // c-icap runs on, and answers 500 for this service.
  ci_debug_printf(0, "bmpsan: %s\n", std::string(status.message()).c_str());
  return CI_ERROR;
}

// Also called, with no bytes, if the client sends no preview.
int OnPreview(char* bytes, int size, ci_request_t* request) {
  if (!ci_req_hasbody(request)) return CI_MOD_ALLOW204;
  ci_req_lock_data(request);
  return WithTransaction(request, [&](Transaction& transaction) {
    if (size > 0) transaction.Receive({bytes, static_cast<size_t>(size)});
    if (ci_req_hasalldata(request)) transaction.End();
    if (!Passes(transaction)) return CI_MOD_CONTINUE;
    return WriteHeaders(*transaction.decision(), 0, request) ? CI_MOD_ALLOW204
                                                             : CI_ERROR;
  });
}

// `in_size` and `out_size` say what is offered, and then what was used.
int OnData(char* out, int* out_size, char* in, int* in_size, int at_end,
           ci_request_t* request) {
  const int status = WithTransaction(request, [&](Transaction& transaction) {
    if (in_size != nullptr && *in_size > 0) {
      // Back-pressure: accept no more until what came before has been sent.
      if (!request->data_locked && transaction.unsent() > 0) *in_size = 0;
      transaction.Receive({in, static_cast<size_t>(*in_size)});
    }
    if (Passes(transaction) && request->data_locked) {
      if (ci_req_allow204(request)) {
        transaction.Send(transaction.unsent());  // The client has a copy.
      } else {
        ci_req_unlock_data(request);
      }
    }
    if (out_size != nullptr && *out_size > 0) {
      const absl::string_view bytes =
          transaction.Send(static_cast<size_t>(*out_size));
      std::copy(bytes.begin(), bytes.end(), out);
      *out_size = bytes.empty() && at_end != 0 ? CI_EOF
                                               : static_cast<int>(bytes.size());
    }
    return CI_OK;
  });
  if (status == CI_ERROR && out_size != nullptr) *out_size = CI_ERROR;
  return status;
}

int OnEnd(ci_request_t* request) {
  // Nothing can change once the answer may have begun.
  if (!ci_req_hasbody(request) || !request->data_locked) return CI_MOD_DONE;
  return WithTransaction(request, [&](Transaction& transaction) {
    transaction.End();
    if (!WriteHeaders(*transaction.decision(), transaction.unsent(), request)) {
      return CI_ERROR;
    }
    return Passes(transaction) && ci_req_allow204(request) ? CI_MOD_ALLOW204
                                                           : CI_MOD_DONE;
  });
}

}  // namespace
}  // namespace bmpsan::icap

// c-icap looks this name up.
extern "C" {
CI_DECLARE_MOD_DATA ci_service_module_t service = {
    .mod_name = "bmpsan",
    .mod_short_descr = "bmpsan",
    .mod_type = ICAP_REQMOD | ICAP_RESPMOD,
    .mod_init_service = bmpsan::icap::InitService,
    .mod_post_init_service = bmpsan::icap::OnConfigured,
    .mod_close_service = nullptr,
    .mod_init_request_data = bmpsan::icap::NewRequestData,
    .mod_release_request_data = bmpsan::icap::DeleteRequestData,
    .mod_check_preview_handler = bmpsan::icap::OnPreview,
    .mod_end_of_data_handler = bmpsan::icap::OnEnd,
    .mod_service_io = bmpsan::icap::OnData,
    .mod_conf_table = bmpsan::icap::GlobalConfiguration().directives(),
    .mod_data = nullptr,
};
}
