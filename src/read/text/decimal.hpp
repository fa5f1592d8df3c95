#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "core/text.hpp"

// Reads short decimals eight bytes at a time. The text must be followed by at least 32 readable bytes.

namespace massprop {

static_assert(std::endian::native == std::endian::little);

[[nodiscard]] inline std::uint64_t eight_bytes(const char* at) {
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

/// The number whose eight digits are the bytes of a word. Neighbours, then pairs, then fours are merged.
[[nodiscard]] inline std::uint64_t merge_digits(std::uint64_t digits) {
  digits = (digits * (10 * 0x100 + 1) >> 8U) & 0x00FF00FF00FF00FFU;
  digits = (digits * (100 * 0x10000 + 1) >> 16U) & 0x0000FFFF0000FFFFU;
  return digits * (10'000 * 0x100000000U + 1) >> 32U;
}

/// Appends up to eight digits to `value`, moves past them, and returns how many there were.
[[gnu::always_inline]] inline unsigned take_digits(const char*& at, std::uint64_t& value) {
  static constexpr std::array<std::uint32_t, 9> tens{1,       10,        100,        1000,       10'000,
                                                     100'000, 1'000'000, 10'000'000, 100'000'000};
  const std::uint64_t digits = eight_bytes(at) ^ 0x3030303030303030U;
  const std::uint64_t others = ((digits + 0x7676767676767676U) | digits) & 0x8080808080808080U;
  const auto count = static_cast<unsigned>(std::countr_zero(others)) / 8;
  if (count == 0) return 0;
  value = value * tens[count] + merge_digits(digits << (64 - 8 * count));
  at += count;
  return count;
}

inline constexpr std::array<double, 23> exact_powers{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                     1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                     1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/// Reads a number below 1e30 that is followed by white space, if its digits and its power of ten are both exact in a
/// double. One operation then rounds correctly (Clinger, 1990). Returns the end of the number, or else null.
[[gnu::always_inline]] inline const char* parse_short_decimal(const char* at, double& value) {
  const std::uint64_t negative = *at == '-' ? 1 : 0;
  at += negative;
  if (!is_digit(*at)) return nullptr;
  auto digits = static_cast<std::uint64_t>(*at++ - '0');
  const unsigned whole = *at == '.' ? 1 : 1 + take_digits(at, digits);
  unsigned decimals = 0;
  if (*at == '.') {
    decimals = take_digits(++at, digits);
    if (decimals == 8) decimals += take_digits(at, digits);
  }
  int exponent = -static_cast<int>(decimals);
  if ((*at | 0x20) == 'e') {
    if (((at[1] - '+') & ~2) != 0 || !is_digit(at[2]) || !is_digit(at[3])) return nullptr;
    int size = 10 * (at[2] - '0') + (at[3] - '0');
    const int sign = ',' - at[1];  // The comma lies between plus and minus.
    at += 4;
    if (is_digit(*at)) size = 10 * size + (*at++ - '0');
    exponent += sign * size;
  }
  if (whole + decimals > 15 || exponent < -22 || exponent > 15 || !is_space(*at)) return nullptr;
  const auto exact = static_cast<double>(static_cast<std::int64_t>(digits));
  const double power = exact_powers[static_cast<unsigned>(std::abs(exponent))];
  const double size = exponent <= 0 ? exact / power : exact * power;
  value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) | negative << 63U);
  return at;
}

}  // namespace massprop
