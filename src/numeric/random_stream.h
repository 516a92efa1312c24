// Our own generator, for sampling that the user did not ask for: it is the same on every platform,
// and touches no state but its own.
#ifndef EXACTCOMP_NUMERIC_RANDOM_STREAM_H
#define EXACTCOMP_NUMERIC_RANDOM_STREAM_H

#include <cstddef>
#include <cstdint>

namespace exactcomp {

// SplitMix64: Steele, Lea and Flood (2014), "Fast splittable pseudorandom number generators".
class RandomStream {
 public:
  explicit RandomStream(std::uint64_t seed) : state_(mixed(seed)) {}

  std::uint64_t bits() { return mixed(state_ += kGoldenGamma); }

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

  // Uniform on 0, ..., count - 1.
  std::size_t index(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
  }

 private:
  static constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

  static std::uint64_t mixed(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
};

// Two picks from one draw of 64 bits, each of 0, ..., count - 1.
inline std::size_t high_pick(std::uint64_t bits, std::size_t count) {
  return ((bits >> 32) * count) >> 32;
}
inline std::size_t low_pick(std::uint64_t bits, std::size_t count) {
  return high_pick(bits << 32, count);
}

}  // namespace exactcomp

#endif
