// Sobol's evenly spread points in a few dimensions. Each run of 2^k from the start is a net.
#ifndef EXACTCOMP_NUMERIC_SOBOL_H
#define EXACTCOMP_NUMERIC_SOBOL_H

#include <array>
#include <cstdint>

#include "numeric/random_stream.h"

namespace exactcomp {

class SobolPoints {
 public:
  static constexpr int kDimensions = 12;
  using Place = std::array<std::uint32_t, kDimensions>;  // in units of 2^-32

  // Scrambles the digits, so that each point is uniform and the nets stay nets: Matousek (1998),
  // Journal of Complexity 14, 527-556.
  explicit SobolPoints(RandomStream& stream);

  // In Gray-code order, where each point differs from the last by one direction.
  const Place& next() {
    int bit = 0;
    for (std::uint32_t count = count_++; count % 2 == 1; count /= 2) ++bit;
    last_ = place_;
    for (int i = 0; i < kDimensions; ++i) place_[i] ^= directions_[bit][i];
    return last_;
  }

 private:
  static constexpr int kDigits = 32;
  std::array<Place, kDigits> directions_{};
  Place place_{}, last_{};
  std::uint32_t count_ = 0;
};

}  // namespace exactcomp

#endif
