// The span that the library indexes, and the only way in which it copies bytes.
//
// absl::Span checks its bounds only if Abseil was built to, which is not our
// choice. So it appears in public signatures alone, and is converted to this
// class before it is used. `tools/dev tidy` enforces that.

#ifndef BMPSAN_BYTES_SPAN_H_
#define BMPSAN_BYTES_SPAN_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <type_traits>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace bmpsan {

// Stops the program, in every build. An index out of bounds is a bug of ours,
// and nothing that follows it can be trusted.
constexpr void CheckBounds(bool in_bounds) {
  if (!in_bounds) [[unlikely]] {
    __builtin_trap();
  }
}

template <typename Container>
using ElementOf =
    std::remove_pointer_t<decltype(std::data(std::declval<Container&>()))>;

template <typename Container, typename T>
concept ContainerOfType = std::is_same_v<ElementOf<Container>, T> ||
    std::is_same_v<const ElementOf<Container>, T>;

// SAFETY: each method compares with `size_` before it moves `data_`.
#pragma clang unsafe_buffer_usage begin
template <typename T>
class Span {
 public:
  using value_type = std::remove_const_t<T>;

  constexpr Span() = default;

  // The caller answers for the size, so Clang asks for a reason at each use.
#if __has_cpp_attribute(clang::unsafe_buffer_usage)
  [[clang::unsafe_buffer_usage]]
#endif
  constexpr Span(T* data, size_t size)
      : data_(data), size_(size) {
  }

  // NOLINTBEGIN(google-explicit-constructor,bugprone-forwarding-reference-overload)
  template <ContainerOfType<T> Container>
  constexpr Span(Container&& container)
      : data_(std::data(container)), size_(std::size(container)) {}

  constexpr Span(std::initializer_list<value_type> values)
      : data_(std::data(values)), size_(values.size()) {}

  // Abseil makes a span of constants from any container by itself.
  constexpr operator absl::Span<T>() const requires(!std::is_const_v<T>) {
    return {data_, size_};
  }
  // NOLINTEND(google-explicit-constructor,bugprone-forwarding-reference-overload)

  constexpr T* data() const { return data_; }
  constexpr size_t size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr T* begin() const { return data_; }
  constexpr T* end() const { return data_ + size_; }

  constexpr T& operator[](size_t index) const {
    CheckBounds(index < size_);
    return data_[index];
  }
  constexpr T& front() const { return (*this)[0]; }
  constexpr T& back() const { return (*this)[size_ - 1]; }

  constexpr Span subspan(size_t offset) const {
    CheckBounds(offset <= size_);
    return Span(data_ + offset, size_ - offset);
  }
  constexpr Span first(size_t count) const {
    CheckBounds(count <= size_);
    return Span(data_, count);
  }
  // Unlike Abseil's, this does not shorten a `count` that is too large.
  constexpr Span subspan(size_t offset, size_t count) const {
    return subspan(offset).first(count);
  }
  constexpr Span last(size_t count) const { return subspan(size_ - count); }
  constexpr Span at_most(size_t count) const {
    return Span(data_, std::min(count, size_));
  }

  constexpr void remove_prefix(size_t count) { *this = subspan(count); }
  constexpr void remove_suffix(size_t count) { *this = first(size_ - count); }

  friend constexpr bool operator==(Span a, Span b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  T* data_ = nullptr;
  size_t size_ = 0;
};
#pragma clang unsafe_buffer_usage end

template <typename Container>
Span(Container&&) -> Span<ElementOf<Container>>;

using Bytes = Span<const uint8_t>;
using MutableBytes = Span<uint8_t>;

// The memory of a container of numbers or characters, as bytes.
template <typename Container>
auto AsBytes(Container&& container) {
  const Span values(container);
  using Byte = std::conditional_t<std::is_const_v<ElementOf<Container>>,
                                  const uint8_t, uint8_t>;
  // SAFETY: it is the same memory, counted in bytes.
#pragma clang unsafe_buffer_usage begin
  return Span<Byte>(reinterpret_cast<Byte*>(values.data()),
                    values.size() * sizeof(*values.data()));
#pragma clang unsafe_buffer_usage end
}

inline absl::string_view AsText(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Copies all of `from` to the start of `to`, which must have room. `to` may
// overlap `from` if it starts before it.
inline void CopyBytes(Bytes from, MutableBytes to) {
  std::copy(from.begin(), from.end(), to.first(from.size()).begin());
}

inline void ClearBytes(MutableBytes bytes) {
  std::fill(bytes.begin(), bytes.end(), uint8_t{0});
}

// Scratch memory that is reserved when it is first needed. It is not cleared:
// whoever asks for bytes writes them all before they are read.
class Buffer {
 public:
  // Earlier contents are lost if the buffer has to grow.
  MutableBytes Get(size_t size) {
    if (size > capacity_) {
      bytes_ = std::make_unique_for_overwrite<uint8_t[]>(size);
      capacity_ = size;
    }
// SAFETY: `size` is at most the capacity by now.
#pragma clang unsafe_buffer_usage begin
    return {bytes_.get(), size};
#pragma clang unsafe_buffer_usage end
  }

 private:
  std::unique_ptr<uint8_t[]> bytes_;
  size_t capacity_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_SPAN_H_
