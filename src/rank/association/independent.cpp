// Where a statistic of tables is a sum of independent terms.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/runtime.h"
#include "rank/association/methods.h"

namespace exactcomp {

namespace {

// Each observation that is drawn adds its excess of lower over higher ones.
Margin centred_ranks(Margin margin) {
  double excess = -population(margin);
  for (Group& group : margin) {
    group.score = excess + group.size;
    excess += 2.0 * group.size;
  }
  return margin;
}

bool is_untied(const Margin& margin) { return tied_tuples(margin, 2) == 0; }

// Of a table whose columns are `two`.
Stratum two_samples(Margin rows, const Margin& two, Association kind, int copies) {
  if (kind == Association::kConcordance) return {centred_ranks(rows), two[1].size, copies};
  for (Group& row : rows) row.score *= two[1].score;
  return {rows, two[1].size, copies};
}

// Against untied values, each group's Mann-Whitney count with those before it is independent of the
// others, and their order does not matter (Terpstra, 1952, Indagationes Mathematicae 14, 327-333).
// Beyond `most` groups in all, the saddlepoint is as close, and quicker.
bool add_rank_sums(const Margin& margin, int copies, double& most, Strata& strata) {
  constexpr double kFewSums = 8;
  std::vector<int> sizes = sizes_of(margin);
  std::sort(sizes.rbegin(), sizes.rend());
  std::vector<int> pooled(sizes.size());
  std::partial_sum(sizes.begin(), sizes.end(), pooled.begin());
  const double groups = std::accumulate(pooled.begin() + 1, pooled.end(), 0.0);
  if (static_cast<double>(sizes.size()) > kFewSums && (most -= groups) < 0) return false;
  for (std::size_t j = 1; j < sizes.size(); ++j)
    strata.push_back({centred_ranks(Margin(pooled[j], {0, 1})), sizes[j], copies});
  return true;
}

// Untied values have as many discordant pairs as a sum of independent terms that are uniform on 0
// to i - 1, for each i up to their number.
class Inversions : public Method {
 public:
  explicit Inversions(const UpperTail& problem) : Method("inversions"), problem_(problem) {}

  Forecast forecast(const Query& query, const Budget&, double) override {
    // Of more, the chances that matter may underflow beside the others.
    constexpr double kMostTerms = 1500, kStepsPerEntry = 2;
    double terms = 0;
    for (const Margins& block : problem_.tables.blocks) {
      if (!is_untied(block.rows) || !is_untied(block.columns)) return {};
      terms += block.copies * population(block.rows);
    }
    if (terms > kMostTerms) return {};
    const double entries = most_discordant(query) + 1;
    return {0, kStepsPerEntry * terms * entries, 2 * sizeof(double) * entries};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    std::vector<double> chances(static_cast<std::size_t>(most_discordant(query)) + 1);
    chances[0] = 1;
    below_.resize(chances.size());
    double log_scale = 0;
    std::size_t top = 0;
    for (const Margins& block : problem_.tables.blocks) {
      for (int copy = 0; copy < block.copies; ++copy) {
        for (std::size_t width = 2; width <= block.rows.size(); ++width)
          log_scale += add_uniform(chances, width, top += width - 1);
      }
    }
    const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
    return Probability::counted(log_scale + std::log(sum), problem_.support.splits);
  }

 private:
  double most_discordant(const Query& query) const {
    return std::floor((problem_.support.highest - query.t.value()) / 2);
  }

  // Differences of running sums keep their digits where the chances rise, so the upper half of the
  // new law, on 0 to `top`, is the mirror of the lower. Returns the log of the factor left out.
  double add_uniform(std::vector<double>& chances, std::size_t width, std::size_t top) {
    const std::size_t half = std::min(top / 2 + 1, chances.size());
    std::partial_sum(chances.data(), chances.data() + half, below_.begin());
    const double total = below_[half - 1], scale = 1 / total;
    for (std::size_t d = 0; d < half; ++d)
      chances[d] = scale * (below_[d] - (d < width ? 0 : below_[d - width]));
    for (std::size_t d = half; d < std::min(top + 1, chances.size()); ++d)
      chances[d] = chances[top - d];
    poll_.advance(static_cast<double>(chances.size()));
    return std::log(total / static_cast<double>(width));
  }

  const UpperTail& problem_;
  std::vector<double> below_;
  InterruptPoll poll_;
};

}  // namespace

std::unique_ptr<Method> count_of_inversions(const UpperTail& problem) {
  return std::make_unique<Inversions>(problem);
}

std::optional<Strata> independent_terms(const UpperTail& problem) {
  constexpr double kMostGroups = 2e4, kListingSteps = 1e8;
  const auto& [kind, blocks] = problem.tables;
  const bool is_alone = blocks.size() == 1 && blocks.front().copies == 1;
  if (is_alone && is_untied(blocks[0].rows) && is_untied(blocks[0].columns))
    return {};  // the count of inversions is quicker
  double groups = kMostGroups, steps = kListingSteps;
  Strata strata;
  for (const auto& [rows, columns, copies] : blocks) {
    if (columns.size() == 2) {
      strata.push_back(two_samples(rows, columns, kind, copies));
    } else if (rows.size() == 2) {
      strata.push_back(two_samples(columns, rows, kind, copies));
    } else if (kind == Association::kConcordance && (is_untied(rows) || is_untied(columns))) {
      if (!add_rank_sums(is_untied(rows) ? columns : rows, copies, groups, strata)) return {};
    } else {
      const auto law =
          is_alone ? std::nullopt : whole_law({rows, columns}, kind, problem.support, steps);
      if (!law) return {};
      strata.push_back({*law, 1, copies});
    }
  }
  return strata;
}

}  // namespace exactcomp
