#include "rank/pipeline/rank_tests.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <new>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "numeric/random_stream.h"
#include "rank/pipeline/superiority.h"

namespace exactcomp {

namespace {

// Numbers the distinct items as they come, and takes over those that are new.
template <typename Item>
class Distinct {
 public:
  explicit Distinct(std::vector<Item>& items) : items_(items) {}

  int number(Item& item, std::uint64_t hash) {
    const auto [first, last] = numbers_.equal_range(hash);
    for (auto own = first; own != last; ++own) {
      if (items_[own->second] == item) return own->second;
    }
    std::swap(items_.emplace_back(), item);
    return numbers_.emplace(hash, static_cast<int>(items_.size()) - 1)->second;
  }

 private:
  std::vector<Item>& items_;
  std::unordered_multimap<std::uint64_t, int> numbers_;
};

std::uint64_t mixed(std::uint64_t hash, std::uint64_t more) {
  return RandomStream(hash + more).bits();
}

std::uint64_t hash_of(const Pool& pool) {
  std::uint64_t hash = 0;
  for (const Group& group : pool.groups) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &group.score, sizeof bits);
    hash += (bits + 1) * (2 * static_cast<std::uint64_t>(group.size) + 1) + (hash >> 1U);
  }
  return mixed(hash, pool.groups.size());
}

class Ranker {
 public:
  Ranker(const TestPlan& plan, const std::optional<Request>& request, RankedRows& rows)
      : plan_(plan),
        request_(request),
        rows_(rows),
        cells_(plan.columns),
        scorer_(plan.scoring, !plan.columns.weight.empty()),
        pools_(rows.pools),
        patterns_(rows.patterns) {}

  // Of consecutive rows, of which `first` is the first.
  void rank(const std::vector<Row>& tile, int first) {
    const Columns& columns = plan_.columns;
    const bool apart = columns.against_rest && plan_.adjustment.depends_on_comparison();
    const int together = apart ? 1 : columns.comparisons(), samples = apart ? 2 : columns.samples;
    RowRanker ranker(plan_, cells_);
    Observer observer(plan_.statistic);
    std::optional<QuickReference> quick;
    if (request_) quick.emplace(plan_, *request_);
    Pool pool;
    InterruptPoll poll;
    std::size_t index = static_cast<std::size_t>(first) * columns.comparisons();
    std::optional<Summariser> summariser;
    if (plan_.least_share) summariser.emplace(columns);
    for (const Row& row : tile) {
      const Fault filtered =
          summariser ? summariser->summarise(row, *plan_.least_share, &rows_.sides[index])
                     : Fault::kNone;
      if (filtered != Fault::kNone) {
        std::fill_n(&rows_.tests[index], columns.comparisons(), RowTest{filtered});
        index += columns.comparisons();
        continue;
      }
      for (int j = 0; j < columns.comparisons(); j += together, index += together) {
        const Ranking& ranking = ranker.rank(row, apart ? j : -1);
        poll.advance(kStepsPerValue * static_cast<double>(row.size() + cells_.cells.size()));
        RowTest* const tests = &rows_.tests[index];
        if (const Fault fault = scorer_.score(ranking, pool); fault != Fault::kNone) {
          std::fill_n(tests, together, RowTest{fault});
          continue;
        }
        observer.observe(ranking, pool, samples, tests, together);
        if (apart && std::exchange(tests->empty_sample, j) > 0) tests->fault = Fault::kNoComparison;
        if (rows_.tests.size() == 1 && plan_.statistic.family == Family::kSeveral)
          rows_.tallies = observer.tally(ranking, pool, samples, 0);
        if (rows_.tests.size() == 1 && tests->wins >= 0 && tests->pairs > 0 && samples <= 2)
          rows_.trials = effective_trials(ranking, pool, *tests, plan_.statistic.family);
        if (quick) quick->answer(pool, tests, observer, &rows_.results[index], together);
        note_patterns(pool, observer, index, together);
      }
    }
  }

 private:
  // Of the `count` tests from the `first` on, as far as they need them. A single test's is kept for
  // its plot.
  void note_patterns(Pool& pool, const Observer& observer, std::size_t first, int count) {
    const bool is_single = rows_.tests.size() == 1;
    std::unique_lock lock(mutex_, std::defer_lock);
    std::uint64_t hash = 0;
    int pool_number = 0;
    for (int k = 0; k < count; ++k) {
      const bool is_open = rows_.results[first + k].p.is_refused();
      if (rows_.tests[first + k].fault != Fault::kNone || !(is_open || is_single)) continue;
      if (!lock) {
        hash = hash_of(pool);
        lock.lock();
        pool_number = pools_.number(pool, hash);
      }
      const std::vector<int>& cells = observer.cells(k);
      Pattern pattern{pool_number, cells};
      const int number =
          patterns_.number(pattern, std::accumulate(cells.begin(), cells.end(), hash, mixed));
      if (is_open) rows_.pattern[first + k] = number;
    }
  }

  static constexpr double kStepsPerValue = 50;

  const TestPlan& plan_;
  const std::optional<Request>& request_;
  RankedRows& rows_;
  const ColumnCells cells_;
  Scorer scorer_;
  std::mutex mutex_;
  Distinct<Pool> pools_;
  Distinct<Pattern> patterns_;
};

}  // namespace

RankedRows rank_rows(const MatrixRows& matrix, int first, int count, const TestPlan& plan,
                     const std::optional<Request>& request, Threads threads) {
  const std::vector<ScoreRule>& rules = plan.scoring.rules;
  if (!rules.empty() && rules.front().own) threads.count = 1;
  RankedRows rows;
  rows.tests.resize(static_cast<std::size_t>(count) * plan.columns.comparisons());
  rows.pattern.resize(rows.tests.size(), -1);
  rows.results.resize(rows.tests.size());
  if (plan.least_share) rows.sides.resize(rows.tests.size());
  Ranker ranker(plan, request, rows);
  const int rounds = 1 + count / (matrix.tile_rows() * threads.count);
  const int tile_rows = 1 + count / (rounds * threads.count);
  run_tasks((count + tile_rows - 1) / tile_rows, threads, [&](std::size_t task) {
    const int start = static_cast<int>(task) * tile_rows;
    ranker.rank(matrix.read(first + start, std::min(tile_rows, count - start)), start);
  });
  return rows;
}

void find_p_values(RankedRows& rows, const TestPlan& plan, const Request& request, Share share,
                   Threads threads) {
  if (request.kind != Request::Kind::kPermutation) threads.count = 1;
  std::vector<std::vector<int>> tests;
  std::vector<int> position(rows.patterns.size(), -1);
  for (std::size_t i = 0; i < rows.pattern.size(); ++i) {
    if (rows.pattern[i] < 0) continue;
    int& own = position[rows.pattern[i]];
    if (own < 0) own = static_cast<int>(tests.size());
    tests.resize(std::max<std::size_t>(tests.size(), own + 1));
    tests[own].push_back(static_cast<int>(i));
  }
  run_tasks(tests.size(), threads, [&](std::size_t task) {
    if (static_cast<int>(task % share.parts) != share.part) return;
    const std::vector<int>& own = tests[task];
    const Pattern& pattern = rows.patterns[rows.pattern[own.front()]];
    const Model model{plan.statistic, rows.pools[pattern.pool], pattern.cells,
                      plan.columns.samples};
    std::vector<Observation> observed;
    observed.reserve(own.size());
    for (const int test : own) observed.push_back(rows.tests[test].observed);
    try {
      auto test = own.begin();
      Reference reference(model, request, static_cast<double>(own.size()));
      for (const PValue& result : reference.p_values(observed)) rows.results[*test++] = result;
    } catch (const std::bad_alloc&) {
      for (const int test : own) rows.tests[test].fault = Fault::kNoMemory;
    }
  });
}

}  // namespace exactcomp
