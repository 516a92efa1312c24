#include "rank/joint/tests.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "rank/joint/count.h"
#include "rank/joint/sampling.h"
#include "rank/several/null.h"

namespace exactcomp {

namespace {

constexpr double kMostShares = 5;  // into which a call's steps for sampling are divided

// Stands for these laws in the rule for effort. Their tails are found together, and not by it.
class JointNull : public NullDistribution {
 public:
  Probability tail(const Query&, const Budget&, Work&) override { return Probability::refused(); }
};

// The tails of the statistics, as they are found.
class Tails {
 public:
  Tails(const PairContrasts& contrasts, const std::vector<double>& values, const Effort& effort)
      : budget_(effort.budget(JointNull())),
        goal_(effort.goal(several_promise)),
        found_(values.size(), Probability::refused()) {
    for (const double value : values)
      limits_.push_back((contrasts.is_two_sided() ? std::abs(value) : value) - kEqualContrasts);
  }

  // For these `members`, by the maximum of that `law`. True if none is left without a tail.
  bool count(const PairContrasts& law, const std::vector<std::size_t>& members) {
    const double steps = std::max(budget_.counting_steps, budget_.longer_counting_steps);
    return budget_.without_method != "count" && fill(members, [&](const auto& limits) {
             return counted_maximum(law, limits, {steps, budget_.bytes});
           });
  }

  // A law takes what it needs of the call's steps, up to a `share` of those that are left. However
  // many have come before, it has a useful part of them.
  void sample(const PairContrasts& law, const std::vector<std::size_t>& members, double share) {
    if (budget_.count_only) return;
    const double allowed = std::max(share * (budget_.steps - spent_), budget_.steps / kMostShares);
    Work work(allowed);
    fill(members, [&](const auto& limits) { return sampled_maximum(law, limits, goal_, work); });
    spent_ += allowed - work.left();
  }

  void shuffle_pairs(const PairContrasts& contrasts) {
    if (budget_.count_only) return;
    const std::vector<Probability> tails = shuffled_pairs(contrasts, limits_, goal_, budget_.steps);
    for (std::size_t p = 0; p < tails.size(); ++p) {
      if (found_[p].is_refused()) found_[p] = tails[p];
    }
  }

  std::vector<PValue> p_values() const {
    std::vector<PValue> results;
    results.reserve(found_.size());
    for (const Probability& p : found_)
      results.push_back({p, goal_.at(p.is_refused() ? 0 : p.log)});
    return results;
  }

 private:
  // `find` takes rising limits, and gives their tails or none.
  template <typename Find>
  bool fill(std::vector<std::size_t> members, const Find& find) {
    const auto is_found = [&](std::size_t p) { return !found_[p].is_refused(); };
    members.erase(std::remove_if(members.begin(), members.end(), is_found), members.end());
    if (members.empty()) return true;
    std::sort(members.begin(), members.end(),
              [&](std::size_t a, std::size_t b) { return limits_[a] < limits_[b]; });
    std::vector<double> limits;
    limits.reserve(members.size());
    for (const std::size_t p : members) limits.push_back(limits_[p]);
    const std::vector<Probability> tails = find(limits);
    for (std::size_t i = 0; i < tails.size(); ++i) found_[members[i]] = tails[i];
    return !tails.empty();
  }

  Budget budget_;
  Goal goal_;
  double spent_ = 0;  // on sampling
  std::vector<double> limits_;
  std::vector<Probability> found_;
};

}  // namespace

std::vector<PValue> joint_p_values(const PairContrasts& contrasts,
                                   const std::vector<double>& values, const Effort& effort) {
  Tails tails(contrasts, values, effort);
  std::vector<std::size_t> all(values.size());
  std::iota(all.begin(), all.end(), 0);
  if (!tails.count(contrasts, all)) tails.sample(contrasts, all, 1);
  return tails.p_values();
}

std::vector<PValue> own_p_values(const PairContrasts& contrasts, const std::vector<double>& values,
                                 Effort effort) {
  const std::vector<std::size_t> alike = contrasts.first_alike(contrasts.pairs());
  std::map<std::size_t, std::vector<std::size_t>> kinds;
  for (std::size_t p = 0; p < alike.size(); ++p) kinds[alike[p]].push_back(p);
  effort.tests = static_cast<double>(kinds.size());
  Tails tails(contrasts, values, effort);
  const auto law = [&](std::size_t p) { return contrasts.alone(contrasts.pairs()[p]); };
  double left = 0;
  for (const auto& [first, members] : kinds) left += tails.count(law(first), members) ? 0 : 1;
  if (left > kMostShares) tails.shuffle_pairs(contrasts);
  // Most laws need far less than an equal share, and one near p = 0.001 needs more.
  for (const auto& [first, members] : kinds) {
    const bool is_last = left <= 1 || first == kinds.rbegin()->first;
    tails.sample(law(first), members, is_last ? 1 : 0.5);
  }
  return tails.p_values();
}

std::vector<double> extreme_values(const PairContrasts& contrasts) {
  std::vector<double> values;
  for (const auto [high, low] : contrasts.pairs()) {
    const double reversed = contrasts.is_two_sided() ? contrasts.highest({low, high}) : 0;
    values.push_back(contrasts.scale(values.size()) *
                     std::max(contrasts.highest({high, low}), reversed));
  }
  return values;
}

}  // namespace exactcomp
