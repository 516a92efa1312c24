#include "rank/pipeline/approximations.h"

#include <algorithm>

#include "numeric/rmath.h"
#include "rank/association/null.h"
#include "rank/model/quadratic.h"
#include "rank/pipeline/association.h"
#include "rank/sample/simulation.h"

namespace exactcomp {

namespace {

constexpr Generator kHostGenerator{random_index, random_hypergeometric};
constexpr double kStepsPerDraw = 30;

// log P(T >= k) for k >= 1, where a share p of the values is x. In the limit the runs at the two
// ends are independent and geometric (Haga, 1960). Terms are taken relative to the larger share to
// the power k.
double haga_limit(double k, double p, HagaStatistic kind) {
  const double q = 1 - p;
  if (kind == HagaStatistic::kE) return k * std::log(p * q);
  const double larger = std::max(p, q), log_ratio = std::log(std::min(p, q) / larger);
  const double series =
      log_ratio == 0 ? k - 1 : std::expm1((k - 1) * log_ratio) / std::expm1(log_ratio);
  const bool is_h = kind == HagaStatistic::kH;
  const double one_end = (is_h ? 1 / (1 + p) : 1) * std::pow(p / larger, k) +
                         (is_h ? q * q / (1 + q) : q) * std::pow(q / larger, k);
  return k * std::log(larger) + std::log(p * q * q / (larger * larger) * series + one_end);
}

// The lower tail at t is the upper tail at -t with the samples swapped.
double haga_log_tail(double t, bool upper, double share, HagaStatistic kind) {
  const double k = std::ceil(upper ? t : -t), p = upper ? share : 1 - share;
  if (k >= 1) return haga_limit(k, p, kind);
  return kind == HagaStatistic::kSum ? 0 : log_complement(haga_limit(1 - k, 1 - p, kind));
}

double folded(double t, const TestStatistic& statistic, const Support& support) {
  const double mean = support.mean.value();
  return statistic.folded ? mean + std::abs(t - mean) : t;
}

// Phipson and Smyth (2010), Statistical Applications in Genetics and Molecular Biology 9, 39. The
// error is the distance to the farther end of the 99% Clopper-Pearson interval.
Probability simulated_probability(double hits, double replicates) {
  constexpr double kEachEnd = 0.005;
  const double value = (hits + 1) / (replicates + 1);
  const double lowest = Rf_qbeta(kEachEnd, hits, replicates - hits + 1, 1, 0);
  const double highest = Rf_qbeta(kEachEnd, hits + 1, replicates - hits, 0, 0);
  return {value, std::log(value), std::max(value - lowest, highest - value) / value,
          Route::kSimulated, "simulated"};
}

}  // namespace

std::function<Probability(const Query&)> asymptotic_tails(const Model& model,
                                                          const Support& support) {
  const TestStatistic statistic = model.statistic;
  const bool is_haga = statistic.family == Family::kHaga;
  const double share = is_haga ? 1.0 * model.cells[2] / (model.cells[2] + model.cells[5]) : 0;
  return [=](const Query& query) {
    const double t = folded(query.t.value(), statistic, support), mean = support.mean.value();
    const bool upper = query.side == Side::kUpper;
    double log_p = 0;
    if (support.sd > 0 && is_haga) {
      log_p = haga_log_tail(t, upper, share, statistic.haga);
    } else if (support.sd > 0 && statistic.family > Family::kHaga) {
      log_p = Rf_pchisq(t, mean, !upper, 1);
    } else if (support.sd > 0) {
      log_p = Rf_pnorm5(t, mean, support.sd, !upper, 1) + (statistic.folded ? kLog2 : 0);
    }
    Probability p = Probability::estimated(log_p, kNaN, Route::kAsymptotic);
    p.method = "asymptotic";
    return p;
  };
}

std::function<Probability(const Query&)> simulated_tails(const Model& model, const Support& support,
                                                         int replicates) {
  // Each side is sorted from its far end, as the lower tail of T or of -T.
  std::array<std::vector<double>, 2> sides = simulated_statistics(model, replicates);
  for (double& t : sides[1]) t = -folded(t, model.statistic, support);
  for (std::vector<double>& side : sides) std::sort(side.begin(), side.end());
  return [sides = std::move(sides), statistic = model.statistic, support](const Query& query) {
    const bool upper = query.side == Side::kUpper;
    const std::vector<double>& side = sides[upper];
    const double t = (upper ? -1 : 1) * folded(query.t.value(), statistic, support);
    const auto end = query.inclusive
                         ? std::upper_bound(side.begin(), side.end(), t + support.tolerance)
                         : std::lower_bound(side.begin(), side.end(), t - support.tolerance);
    return simulated_probability(static_cast<double>(end - side.begin()),
                                 static_cast<double>(side.size()));
  };
}

std::array<std::vector<double>, 2> simulated_statistics(const Model& model, int replicates) {
  const Family family = model.statistic.family;
  const std::vector<Group>& groups = model.pool.groups;
  std::vector<double> lower, upper;
  InterruptPoll poll;
  if (family == Family::kHaga) {
    const std::vector<int> sizes = model.group_sizes();
    for (int i = 0; i < replicates; ++i) {
      const auto runs = random_exceedances(sizes, model.cells[2], model.cells[5], kHostGenerator);
      upper.push_back(runs.statistic(model.statistic.haga));
      lower.push_back(-runs.mirrored().statistic(model.statistic.haga));
      poll.advance(kStepsPerDraw * (2 + std::abs(runs.top) + std::abs(runs.bottom)));
    }
    return {lower, upper};
  }
  if (family == Family::kSigned) {
    for (int i = 0; i < replicates; ++i) {
      Total sum;
      for (const Group& group : groups) sum.add_product(random_heads(group.size), group.score);
      upper.push_back(sum.value());
      poll.advance(kStepsPerDraw * static_cast<double>(groups.size()));
    }
  } else if (family == Family::kLinear) {
    for (const Total& sum : random_sums(model.strata(), replicates, kHostGenerator))
      upper.push_back(sum.value());
  } else if (model.statistic.is_association()) {
    upper = random_associations(tables_of(model.statistic, model.pool, model.cells), replicates,
                                random_index);
  } else if (model.pool.lengths.size() > 1) {
    const QuadraticStatistic statistic({model.pool.blocks(model.cells), model.samples});
    upper = random_statistics(statistic, replicates, kHostGenerator);
  } else {
    std::vector<int> samples;
    for (std::size_t i = 2; i < model.cells.size(); i += 3) samples.push_back(model.cells[i]);
    upper = random_quadratics(standardised(groups), samples, replicates, kHostGenerator);
  }
  return {upper, upper};
}

}  // namespace exactcomp
