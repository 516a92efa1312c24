#include "numeric/sobol.h"

#include <vector>

namespace exactcomp {

// The primitive polynomials (their inner coefficients, as bits) and first direction numbers of Joe
// and Kuo (2008), SIAM Journal on Scientific Computing 30, 2635-2654.
SobolPoints::SobolPoints(RandomStream& stream) {
  struct Recurrence {
    unsigned coefficients;
    std::vector<std::uint32_t> numbers;
  };
  const std::array<Recurrence, kDimensions> recurrences{
      {{0, std::vector<std::uint32_t>(kDigits, 1)},
       {0, {1}},
       {1, {1, 3}},
       {1, {1, 3, 1}},
       {2, {1, 1, 1}},
       {1, {1, 1, 3, 3}},
       {4, {1, 3, 5, 13}},
       {2, {1, 1, 5, 5, 17}},
       {4, {1, 1, 5, 5, 5}},
       {7, {1, 1, 7, 11, 19}},
       {11, {1, 1, 5, 1, 1}},
       {13, {1, 1, 1, 3, 11}}}};
  for (int i = 0; i < kDimensions; ++i) {
    auto [coefficients, numbers] = recurrences[i];
    const int degree = static_cast<int>(numbers.size());
    for (int k = degree; k < kDigits; ++k) {
      std::uint32_t number = numbers[k - degree] ^ (numbers[k - degree] << degree);
      for (int j = 1; j < degree; ++j) {
        if ((coefficients >> (degree - 1 - j)) % 2 == 1) number ^= numbers[k - j] << j;
      }
      numbers.push_back(number);
    }
    // Each digit flips itself and a random set of the lower ones.
    for (int digit = 0; digit < kDigits; ++digit) {
      const std::uint32_t own = std::uint32_t{1} << digit;
      const std::uint32_t flips = own | (static_cast<std::uint32_t>(stream.bits()) & (own - 1));
      for (int k = 0; k < kDigits; ++k) {
        if (((numbers[k] << (kDigits - 1 - k)) & own) != 0) directions_[k][i] ^= flips;
      }
    }
    place_[i] = static_cast<std::uint32_t>(stream.bits());
  }
}

}  // namespace exactcomp
