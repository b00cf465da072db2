#ifndef BMPSAN_OPTIONS_FIELD_H_
#define BMPSAN_OPTIONS_FIELD_H_

#include <cstdint>
#include <variant>

#include "bmpsan/option_table.h"

namespace bmpsan {

// The field of `options`, which may be const, that `member` stands for.
template <typename T>
auto& FieldOf(auto& options, T Options::*member) {
  return options.*member;
}
auto& FieldOf(auto& options, uint64_t Limits::*member) {
  return options.limits.*member;
}

// Calls `visit` with the option's field in each of `options`, if it has one.
void VisitField(const OptionInfo& option, auto visit, auto&... options) {
  std::visit(
      [&]<typename Member>(Member member) {
        if constexpr (!std::is_same_v<Member, std::monostate>) {
          visit(FieldOf(options, member)...);
        }
      },
      option.field);
}

}  // namespace bmpsan

#endif  // BMPSAN_OPTIONS_FIELD_H_
