#include "rank/bivariate/few_drawn.h"

#include <algorithm>
#include <array>
#include <utility>

#include "rank/sample/ruler.h"

namespace exactcomp {

namespace {

// The last observation is summed over so many evenly spaced ones, from one of so many combs.
constexpr int kTeeth = 16, kCombs = 256;

constexpr double kStepsPerDraw = 14, kStepsPerTooth = 2, kStepsPerTilt = 8, kStepsPerGroup = 30;

// One observation, drawn with chance proportional to exp(slope . scores).
struct TiltedDraw {
  Point slope;
  double log_mean = 0;  // of that exponential
  std::vector<double> chances;
  double repeat_chance = 0;  // that two draws give the same observation

  TiltedDraw(const Stratum& stratum, const Point& own_slope) : slope(own_slope) {
    double top = -kInfinity, sum = 0;
    for (const Group& group : stratum.groups) top = std::max(top, inner(slope, point_of(group)));
    for (const Group& group : stratum.groups) {
      sum += chances.emplace_back(group.size * std::exp(inner(slope, point_of(group)) - top));
    }
    for (double& chance : chances) chance /= sum;
    log_mean = top + std::log(sum / stratum.population());
    for (std::size_t g = 0; g < chances.size(); ++g)
      repeat_chance += chances[g] * chances[g] / stratum.groups[g].size;
  }
};

class FewDrawn final : public EvenIntegrand {
 public:
  FewDrawn(const Stratum& stratum, const std::vector<Proposal>& proposals, double t)
      : EvenIntegrand(proposals),
        groups_(stratum.groups),
        others_(stratum.drawn - 1),
        population_(stratum.population()),
        t_(t) {
    for (const Proposal& proposal : proposals)
      rulers_.emplace_back(draws_.emplace_back(stratum, proposal.tilt.slope).chances);
    lay_combs();
    for (int i = 1; i <= others_; ++i) log_unit -= std::log1p(-i / population_);
    steps_per_point = kStepsPerDraw * others_ + kStepsPerTooth * kTeeth +
                      kStepsPerTilt * static_cast<double>(draws_.size());
    steps_owed =
        kStepsPerGroup * static_cast<double>(draws_.size() * groups_.size() + teeth_.size());
  }

  // Observations are drawn with replacement, and a repeat counts for nothing. Where repeats are the
  // rule, as at the end of the support, the points would miss most of the tail and not show it.
  bool draws_are_distinct() const {
    constexpr double kMostRepeats = 3;  // expected; exp(-3) of the points then have none
    constexpr double kLeastSpread = 4;  // observations, however few are drawn
    const double pairs = others_ * (others_ + 1) / 2.0;
    return std::all_of(draws_.begin(), draws_.end(), [&](const TiltedDraw& draw) {
      return draw.repeat_chance * pairs <= kMostRepeats && draw.repeat_chance * kLeastSpread <= 1;
    });
  }

 private:
  struct Tooth {
    Point scores;
    double weight;
  };

  // Half the teeth are spread over all observations, and half as the tilts draw them.
  void lay_combs() {
    std::vector<double> chances;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      double& chance = chances.emplace_back(groups_[g].size / population_);
      for (std::size_t j = 0; j < draws_.size(); ++j) chance += shares[j] * draws_[j].chances[g];
    }
    const Ruler ruler(chances);
    for (int comb = 0; comb < kScrambles * kCombs; ++comb) {
      for (int tooth = 0; tooth < kTeeth; ++tooth) {
        const double place =
            (tooth * kCombs + comb % kCombs + stream.uniform()) / (kTeeth * kCombs);
        const std::size_t g = ruler.stretch_at_share(place);
        teeth_.push_back({point_of(groups_[g]),
                          groups_[g].size / population_ * ruler.length() / chances[g] / kTeeth});
      }
    }
  }

  // The chance that the next point's draws are distinct and that a last one takes them outside the
  // circle, over their density under the mixture of tilts.
  double weight(std::size_t tilt, int scramble, const SobolPoints::Place& place) override {
    std::array<std::size_t, kMostFewDrawn> drawn{};
    Point sum;
    double distinct = 1;
    for (int i = 0; i < others_; ++i) {
      drawn[i] = rulers_[tilt].stretch_at_share(place[i] * 0x1p-32);
      const Group& group = groups_[drawn[i]];
      const auto before =
          static_cast<double>(std::count(drawn.begin(), drawn.begin() + i, drawn[i]));
      if (before > 0) distinct *= std::max(0.0, 1 - before / group.size);
      sum = sum + point_of(group);
    }
    const auto is_outside = [&](const Point& last) {
      return static_cast<double>(inner(sum + last, sum + last) >= t_);
    };
    const std::size_t comb =
        scramble * kCombs + static_cast<int>(place[others_] * 0x1p-32 * kCombs);
    double outside = 0;
    for (const Tooth *tooth = &teeth_[comb * kTeeth], *end = tooth + kTeeth; tooth != end;
         ++tooth) {
      outside += is_outside(tooth->scores) * tooth->weight;
    }
    // The last one may not be any of the others.
    for (int i = 0; i < others_; ++i)
      outside -= is_outside(point_of(groups_[drawn[i]])) / population_;
    if (outside * distinct == 0) return 0;
    double density = 0;
    for (std::size_t j = 0; j < draws_.size(); ++j)
      density += shares[j] * std::exp(inner(draws_[j].slope, sum) - others_ * draws_[j].log_mean);
    return distinct * outside / density;
  }

  const std::vector<Group>& groups_;
  int others_;
  double population_, t_;
  std::vector<TiltedDraw> draws_;
  std::vector<Ruler> rulers_;
  std::vector<Tooth> teeth_;
};

}  // namespace

std::shared_ptr<EvenIntegrand> few_drawn(const Stratum& stratum,
                                         const std::vector<Proposal>& proposals, double t) {
  const auto integrand = std::make_shared<FewDrawn>(stratum, proposals, t);
  return integrand->draws_are_distinct() ? integrand : nullptr;
}

}  // namespace exactcomp
