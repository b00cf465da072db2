#include "bmpsan/inspect.h"

#include <cstddef>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/engine.h"
#include "cli/input.h"

namespace bmpsan::cli {
namespace {

class Inspector {
 public:
  Inspector(const Command& command, Engine& engine, const Source& source,
            Console& out)
      : command_(command),
        engine_(engine),
        name_(command.inputs[0]),
        source_(source),
        out_(out) {}

  absl::Status Print(const Inspection& inspection) {
    if (command_.format == Format::kJson) return PrintJson(inspection);
    if (command_.format == Format::kText) return PrintText(inspection);
    const absl::StatusOr<std::string> page = ToHtml(inspection, source_, name_);
    if (page.ok()) out_.Print(*page);
    return page.status();
  }

 private:
  absl::Status PrintText(const Inspection& inspection) {
    const TextOptions style = {.colour = out_.colour()};
    out_.Print(MapText(inspection, name_, style));
    if (command_.list_rle) {
      bool any = false;
      absl::Status status = PrintRle([&](const RleCommand& rle, bool first) {
        any = true;
        return absl::StrCat(first ? kRleHeading : "",
                            RleText(rle, inspection.report, style));
      });
      if (!status.ok()) return status;
      if (!any) out_.Print("\nThere are no RLE commands to list.\n");
    }
    out_.Print(
        absl::StrCat("\n", VerdictText(inspection.report, name_, style)));
    return absl::OkStatus();
  }

  absl::Status PrintJson(const Inspection& inspection) {
    std::string object = ToJson(inspection, name_);
    if (!command_.list_rle) {
      out_.Print(object + "\n");
      return absl::OkStatus();
    }
    // The list has no bound, so it is streamed in as the object's last member.
    object.pop_back();
    out_.Print(object + R"(,"rle":[)");
    absl::Status status = PrintRle([](const RleCommand& rle, bool first) {
      return absl::StrCat(first ? "" : ",", ToJson(rle));
    });
    out_.Print(status.ok() ? "]}\n" : "\n");
    return status;
  }

  absl::Status PrintRle(
      absl::FunctionRef<std::string(const RleCommand&, bool first)> format) {
    constexpr size_t kFlushSize = size_t{64} << 10;
    std::string pending;
    bool first = true;
    absl::Status status = engine_.ListRleCommands(
        source_, command_.options, [&](const RleCommand& rle) {
          if (out_.failed()) return;
          pending += format(rle, first);
          first = false;
          if (pending.size() < kFlushSize) return;
          out_.Print(pending);
          pending.clear();
        });
    out_.Print(pending);
    return status;
  }

  const Command& command_;
  Engine& engine_;
  const std::string& name_;
  const Source& source_;
  Console& out_;
};

absl::StatusOr<Verdict> InspectInput(const Command& command, Console& out) {
  const absl::StatusOr<UniqueFd> input = OpenInput(
      command.inputs[0], Origin::kNamed, command.options.limits.max_input_size);
  if (!input.ok()) return input.status();
  const absl::StatusOr<FileSource> source =
      FileSource::FromDescriptor(input->get());
  if (!source.ok()) return source.status();
  sandbox::Selector selector = MakeSelector(command);
  sandbox::Selector::Choice engine = selector.Select();
  const absl::StatusOr<Inspection> inspection =
      engine.Inspect(*source, command.options);
  if (!inspection.ok()) return inspection.status();
  const absl::Status printed =
      Inspector(command, engine, *source, out).Print(*inspection);
  if (!printed.ok()) return printed;
  return inspection->report.verdict;
}

}  // namespace

Exit RunInspect(const Command& command) {
  Console out = Console::Out();
  const absl::StatusOr<Verdict> verdict = InspectInput(command, out);
  if (verdict.ok()) return out.Finish(ExitFor(*verdict));

  const std::string& name = command.inputs[0];
  if (command.format == Format::kJson) {
    out.Print(ToJson(verdict.status(), name) + "\n");
  }
  PrintError(absl::StrCat(name, ": ", verdict.status().message()));
  return out.Finish(ExitFor(verdict.status()));
}

}  // namespace bmpsan::cli
