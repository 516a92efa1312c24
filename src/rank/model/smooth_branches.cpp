#include "rank/model/smooth_branches.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// Newton's polynomial goes through so many computed branches, and its last two terms are its error.
constexpr std::size_t kPoints = 5;

// Interpolation between unevenly spaced points may enlarge their own errors by this factor.
constexpr double kErrorGrowth = 1.5;

// Terms can be small by chance, as beside a kink. So a gap also keeps the surprise at the point
// that made it, and this share of that at its other end.
constexpr double kLastingSurprise = 0.1;

// Branches with less than this share of the error that is allowed do not steer the search.
constexpr double kIdleShare = 1e-3;

struct Node {
  std::size_t branch;
  Probability tail;
  std::size_t order;  // in which it was computed
  double surprise;    // how far off the log of its tail was interpolated until then
};

// The logs of what a branch adds to the tail, and of its error.
struct Term {
  double value, error;
  Route route = Route::kCounted;
};

// NaN where there are too few points, or one of them has a tail of 0.
struct Fit {
  double log_tail = kNaN, doubt = kNaN;
};

class SmoothMixture {
 public:
  explicit SmoothMixture(const std::vector<Branch>& branches)
      : branches_(branches), terms_(branches.size()) {}

  void add(std::size_t branch, const Probability& tail) {
    const auto later = [&](const Node& node) { return node.branch > branch; };
    const auto place = std::find_if(nodes_.begin(), nodes_.end(), later);
    const double expected = fit(branches_[branch], place - nodes_.begin()).log_tail;
    nodes_.insert(place, {branch, tail, nodes_.size(), std::abs(tail.log - expected)});
  }

  ProbabilitySum added_to(ProbabilitySum sum) {
    for (std::size_t gap = 0; gap <= nodes_.size(); ++gap) {
      for (std::size_t i = first_in(gap); i < end_of(gap); ++i) {
        terms_[i] = term(branches_[i], gap);
        sum.add({0, terms_[i].value, 0, terms_[i].route});
        sum.leave_out(terms_[i].error);
      }
    }
    for (const Node& node : nodes_) sum.add(node.tail, branches_[node.branch].log_weight);
    return sum;
  }

  // In the gap with the most error: the middle of the branches that matter, or beyond the last node
  // the farthest of them. Empty if none matters.
  std::optional<std::size_t> next(double log_allowed) const {
    if (nodes_.empty())
      return std::max_element(branches_.begin(), branches_.end()) - branches_.begin();
    std::optional<std::size_t> chosen;
    double worst = -kInfinity;
    for (std::size_t gap = 0; gap <= nodes_.size(); ++gap) {
      std::size_t first = branches_.size(), last = 0;
      double error = -kInfinity;
      for (std::size_t i = first_in(gap); i < end_of(gap); ++i) {
        if (terms_[i].error <= log_allowed + std::log(kIdleShare)) continue;
        error = log_add(error, terms_[i].error);
        first = std::min(first, last = i);
      }
      if (error <= worst) continue;
      worst = error;
      chosen = gap == 0 ? first : gap == nodes_.size() ? last : (first + last) / 2;
    }
    return chosen;
  }

 private:
  // A gap holds the branches before the node of the same number.
  std::size_t first_in(std::size_t gap) const { return gap == 0 ? 0 : nodes_[gap - 1].branch + 1; }
  std::size_t end_of(std::size_t gap) const {
    return gap < nodes_.size() ? nodes_[gap].branch : branches_.size();
  }
  double count_at(std::size_t node) const { return branches_[nodes_[node].branch].count; }

  Term term(const Branch& branch, std::size_t gap) const {
    const auto [log_tail, doubt] = fit(branch, gap);
    const double log_error = branch.log_weight + log_tail + doubt + log_complement(-doubt);
    if (log_error < branch.log_doubt)
      return {branch.log_weight + log_tail, log_error, Route::kSeries};
    return {branch.inside ? branch.log_weight : -kInfinity, branch.log_doubt};
  }

  Fit fit(const Branch& branch, std::size_t gap) const {
    if (gap == 0 || gap == nodes_.size() || nodes_.size() < kPoints) return {};
    // The gap's own ends come first, and then the nearest others.
    std::array<double, kPoints> offsets{}, differences{};
    double log_tail = 0, doubt = 0, node_error = 0, product = 1;
    for (std::size_t k = 0, low = gap, high = gap; k < kPoints; ++k) {
      const bool goes_down =
          k < 2 ? k == 0
                : high == nodes_.size() ||
                      (low > 0 && branch.count - count_at(low - 1) < count_at(high) - branch.count);
      const std::size_t node = goes_down ? --low : high++;
      offsets[k] = count_at(node) - branch.count;
      differences[k] = nodes_[node].tail.log;
      for (std::size_t j = k; j-- > 0;)
        differences[j] = (differences[j + 1] - differences[j]) / (offsets[k] - offsets[j]);
      log_tail += product * differences[0];
      if (k + 2 >= kPoints) doubt += std::abs(product * differences[0]);
      product *= -offsets[k];
      node_error = std::max(node_error, nodes_[node].tail.relative_error);
    }
    const bool left_is_newer = nodes_[gap - 1].order > nodes_[gap].order;
    const Node &newer = nodes_[gap - left_is_newer], &older = nodes_[gap - !left_is_newer];
    doubt += kErrorGrowth * node_error + newer.surprise +
             kLastingSurprise * std::fmax(older.surprise, 0);
    return {std::min(log_tail, 0.0), doubt};
  }

  const std::vector<Branch>& branches_;
  std::vector<Term> terms_;
  std::vector<Node> nodes_;
};

}  // namespace

ProbabilitySum with_smooth_branches(const ProbabilitySum& decided,
                                    const std::vector<Branch>& branches, const Goal& goal,
                                    const Work& work,
                                    const std::function<Probability(int count)>& tail_given) {
  SmoothMixture mixture(branches);
  for (;; check_interrupt()) {
    const ProbabilitySum sum = mixture.added_to(decided);
    const double log_allowed = sum.log() + std::log(goal.at(sum.log()));
    if (sum.is_refused() || work.is_spent() || sum.log_error() <= log_allowed) return sum;
    const std::optional<std::size_t> next = mixture.next(log_allowed);
    if (!next) return sum;
    mixture.add(*next, tail_given(branches[*next].count));
  }
}

}  // namespace exactcomp
