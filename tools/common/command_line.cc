#include "common/command_line.h"

#include <getopt.h>

#include <algorithm>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/values.h"

namespace bmpsan {
namespace {

// The settings, in the forms that getopt_long takes.
class GetoptTable {
 public:
  explicit GetoptTable(const std::vector<SettingGroup>& groups) {
    for (const SettingGroup& group : groups) {
      for (const Setting& setting : group.settings) Add(setting);
    }
    options_.push_back({});
  }

  // Takes the option at optind.
  absl::Status Next(std::span<char*> words) {
    const absl::string_view word = words[static_cast<size_t>(optind)];
    const absl::string_view typed = word.substr(0, word.find('='));
    const int found = getopt_long(static_cast<int>(words.size()), words.data(),
                                  letters_.c_str(), options_.data(), nullptr);
    if (found == ':') {
      return absl::InvalidArgumentError(absl::StrCat(word, " needs a value"));
    }
    const auto match = std::ranges::find(options_, found, &option::val);
    const auto index = static_cast<size_t>(match - options_.begin());
    if (index >= names_.size() ||
        (absl::StartsWith(word, "--") && typed != names_[index])) {
      const std::vector<absl::string_view> known(names_.begin(), names_.end());
      return absl::InvalidArgumentError(absl::StrCat(
          "unexpected argument '", word, "'", DidYouMean(typed, known)));
    }
    absl::Status status =
        settings_[index]->set(optarg != nullptr ? optarg : "true");
    if (status.ok()) return status;
    return absl::InvalidArgumentError(
        absl::StrCat(names_[index], ": ", status.message()));
  }

 private:
  void Add(const Setting& setting) {
    const int value = setting.letter != 0
                          ? setting.letter
                          : 256 + static_cast<int>(settings_.size());
    const bool is_flag = setting.value_name.empty();
    options_.push_back({setting.name.c_str(),
                        is_flag ? optional_argument : required_argument,
                        nullptr, value});
    if (setting.letter != 0) (letters_ += setting.letter) += is_flag ? "" : ":";
    settings_.push_back(&setting);
    names_.push_back("--" + setting.name);
  }

  std::string letters_ = "+:";  // Keep the order; tell a missing value apart.
  std::vector<option> options_;
  std::vector<const Setting*> settings_;
  std::vector<std::string> names_;
};

// "-" and "-1.bmp" name files.
bool IsOption(absl::string_view word) {
  return word.size() > 1 && word.at(0) == '-' &&
         !absl::ascii_isdigit(static_cast<uint8_t>(word.at(1)));
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ReadCommandLine(
    std::span<char*> words, const std::vector<SettingGroup>& groups) {
  GetoptTable table(groups);
  std::vector<std::string> operands;
  bool ended = false;
  for (optind = 1; static_cast<size_t>(optind) < words.size();) {
    const absl::string_view word = words[static_cast<size_t>(optind)];
    if (ended || !IsOption(word)) {
      operands.emplace_back(word);
      ++optind;
    } else if (word == "--") {
      ended = true;
      ++optind;
    } else if (absl::Status status = table.Next(words); !status.ok()) {
      return status;
    }
  }
  return operands;
}

std::string Synopsis(const Setting& setting) {
  return absl::StrCat(
      setting.letter != 0 ? absl::StrFormat("-%c, ", setting.letter) : "", "--",
      setting.name, setting.value_name.empty() ? "" : " ", setting.value_name);
}

std::string HelpFor(const std::vector<SettingGroup>& groups) {
  std::string text;
  for (const auto& [title, settings] : groups) {
    absl::StrAppend(&text, "\n", title, ":\n");
    for (const Setting& setting : settings) {
      absl::StrAppendFormat(
          &text, "  %-20s  %s%s\n", Synopsis(setting), setting.help,
          setting.default_text.empty()
              ? ""
              : absl::StrCat(" [", setting.default_text, "]"));
    }
  }
  return text;
}

}  // namespace bmpsan
