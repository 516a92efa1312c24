#include "maxt/condense.h"

#include <cmath>
#include <map>

#include "numeric/discrete_gauss.h"

namespace exactcomp::maxt {
namespace {

// With these, condensing changes a tail by less than 1e-10.
constexpr Banding kAngles{1.2, 3, 10};
constexpr Banding kShifts{5, 3, 12};  // in standard deviations given the common variable

struct Points {
  std::vector<double> positions;
  std::vector<double> counts;

  void add(double position, double count) {
    positions.push_back(position);
    counts.push_back(count);
  }
};

// Appends variable_at(position, count) for each node of the rules for `points`.
template <typename Maker>
void add_nodes(const Points& points, const Banding& banding, Maker variable_at,
               std::vector<Variables>& to) {
  if (points.positions.empty()) return;
  for (const BandRule& rule : banded_gauss_rules(points.positions, points.counts, banding)) {
    for (std::size_t a = 0; a < rule.nodes.size(); ++a) {
      if (rule.weights[a] > 0) to.push_back(variable_at(rule.nodes[a], rule.weights[a]));
    }
  }
}

}  // namespace

std::vector<Variables> condensed(const std::vector<Variables>& variables) {
  if (variables.size() <= kAngles.fewest) return variables;
  std::vector<Variables> result;
  Points angles;
  std::map<double, Points> shifts;  // by lambda
  for (const Variables& alike : variables) {
    if (alike.lambda == 1) {
      result.push_back(alike);
    } else if (alike.shift == 0) {
      angles.add(std::atanh(alike.lambda), alike.count);
    } else {
      shifts[alike.lambda].add(alike.shift, alike.count);
    }
  }
  add_nodes(
      angles, kAngles,
      [](double angle, double count) {
        return Variables{std::tanh(angle), count, 0};
      },
      result);
  for (const auto& family : shifts) {
    const double lambda = family.first;
    Banding banding = kShifts;
    banding.width *= std::sqrt(1 - lambda * lambda);
    add_nodes(
        family.second, banding,
        [lambda](double shift, double count) {
          return Variables{lambda, count, shift};
        },
        result);
  }
  return result;
}

}  // namespace exactcomp::maxt
