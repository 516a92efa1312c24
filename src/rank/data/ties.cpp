#include "rank/data/ties.h"

#include "rank/model/support.h"

namespace exactcomp {

void remove_rounding_error(std::vector<double>& values, double offset) {
  // A step of the decimals is at least so many times the rounding error.
  constexpr double kClearance = 100;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!(offset > 0) || !std::all_of(values.begin(), values.end(), is_finite)) return;
  const auto snaps_to = [&](double parts) {
    const auto snapped = [&](double value) { return std::rint(value * parts) / parts; };
    const auto stays = [&](double value) { return is_tied(value, snapped(value), offset); };
    if (!(parts > 0 && std::isfinite(parts)) || !std::all_of(values.begin(), values.end(), stays))
      return false;
    std::transform(values.begin(), values.end(), values.begin(), snapped);
    return true;
  };
  // Beside the offset, the search for a lattice allows for the offset's rounding error.
  Stratum beside{{{offset, 1}}, 1};
  for (const double value : values) beside.groups.push_back({offset + value, 1});
  if (snaps_to(1 / lattice_span({beside}))) return;
  snaps_to(std::pow(10, std::floor(-std::log10(kClearance * kEpsilon * offset))));
}

}  // namespace exactcomp
