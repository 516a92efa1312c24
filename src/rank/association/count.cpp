// The tables are filled row by row. The state is what the columns still have room for, and holds
// the distribution of the statistic so far. Values whose side of t is decided leave it: the network
// algorithm of Mehta and Patel (1983), Journal of the American Statistical Association 78, 427-434.
#include <algorithm>
#include <cmath>
#include <string>
#include <unordered_map>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/log_factorials.h"
#include "numeric/runtime.h"
#include "rank/association/methods.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerMove = 60, kStepsPerGroup = 6, kStepsPerLookup = 120, kStepsPerValue = 7;
constexpr double kBytesPerState = 120, kBytesPerValue = 24;

struct Mass {
  double value, chance;
};

// A distribution that arrives in sorted pieces. Short ones wait, so that a long list is not passed
// over for each.
struct Masses {
  std::vector<Mass> all;
  std::size_t merged = 0;

  bool is_due() const { return 4 * (all.size() - merged) >= merged; }

  // Returns the steps taken.
  double merge(double tolerance, std::vector<Mass>& spare) {
    constexpr double kStepsPerSorted = 40;
    const auto before = [](const Mass& a, const Mass& b) { return a.value < b.value; };
    const auto middle = all.begin() + static_cast<std::ptrdiff_t>(merged);
    double steps = kStepsPerValue / 2 * static_cast<double>(all.size());
    if (!std::is_sorted(middle, all.end(), before)) {
      std::sort(middle, all.end(), before);
      steps += kStepsPerSorted * static_cast<double>(all.end() - middle);
    }
    spare.clear();
    for (auto a = all.begin(), b = middle; a != middle || b != all.end();) {
      const Mass& next = b == all.end() || (a != middle && a->value < b->value) ? *a++ : *b++;
      if (!spare.empty() && next.value - spare.back().value <= tolerance) {
        spare.back().chance += next.chance;
      } else {
        spare.push_back(next);
      }
    }
    all = spare;
    merged = all.size();
    return steps;
  }
};

using Room = std::u32string;  // of each column; a string comes with a hash
using States = std::unordered_map<Room, Masses>;

struct OutOfWork {};

class Pass {
 public:
  // With a `limit` of NaN, nothing is decided. Values are merged well within the `tolerance`, since
  // those shifts add up over the rows.
  Pass(const Tables& tables, double limit, double tolerance, const Cost& allowed)
      : tables_(tables), limit_(limit), tolerance_(tolerance / 4), allowed_(allowed) {}

  double steps() const { return steps_; }

  // NaN if chances that underflowed could matter.
  double log_tail() const { return log_tail_ > log_lost_ ? log_tail_ : kNaN; }

  // Returns the values that stay open.
  std::vector<Mass> run() {
    for (const Margins& block : tables_.blocks) add_later(block, block.copies);
    Masses open{{{0, 1}}, 1};
    for (const Margins& block : tables_.blocks) {
      for (int copy = 0; copy < block.copies && !open.all.empty(); ++copy) {
        add_later(block, -1);
        open = fill(block, std::move(open));
      }
    }
    for (Mass& mass : open.all) mass.chance *= std::exp(log_scale_);
    return std::move(open.all);
  }

 private:
  void add_later(const Margins& block, double copies) {
    later_low_ = later_low_.plus(extreme_value(block, tables_.kind, Side::kLower), copies);
    later_high_ = later_high_.plus(extreme_value(block, tables_.kind, Side::kUpper), copies);
  }

  void spend(double steps) {
    poll_.advance(steps);
    if ((steps_ += steps) > allowed_.steps || bytes_ > allowed_.bytes) throw OutOfWork();
  }

  Masses fill(const Margins& block, Masses start) {
    block_ = &block;
    unplaced_ = static_cast<int>(population(block.rows));
    factorials_.emplace(unplaced_);
    room_.clear();
    for (const Group& column : block.columns) room_.push_back(column.size);
    next_ = {};
    next_[room_] = std::move(start);
    for (row_ = 0; row_ < block.rows.size() && !next_.empty(); ++row_) {
      fill_row();
      unplaced_ -= block.rows[row_].size;
    }
    return next_.empty() ? Masses{} : std::move(next_.begin()->second);
  }

  void fill_row() {
    const int size = block_->rows[row_].size;
    States states = std::exchange(next_, {});
    settled_ = {};
    for (auto& [room, masses] : states) {
      room_ = room;
      from_ = std::move(masses.all);
      above_.assign(from_.size() + 1, 0);
      for (std::size_t k = from_.size(); k-- > 0;) {
        above_[k] = above_[k + 1] + from_[k].chance;
        least_mass_ = std::min(least_mass_, from_[k].chance);
      }
      spend(kStepsPerValue * static_cast<double>(from_.size()));
      place(0, size, 0, unplaced_, 0, -factorials_->choose(unplaced_, size));
      bytes_ -= state_bytes() + kBytesPerValue * static_cast<double>(from_.size());
    }
    log_tail_ = log_add(log_tail_, std::log(settled_.value()) + log_scale_);
    rescale();
  }

  // Makes the greatest chance 1.
  void rescale() {
    constexpr double kLogSmallest = -700, kLogHarmless = -640;
    if (std::log(std::exchange(least_mass_, 1)) + std::exchange(least_move_, 0) < kLogSmallest)
      log_lost_ = std::max(log_lost_, log_scale_ + kLogHarmless);
    double greatest = kTiny;
    for (auto& [room, masses] : next_) {
      if (masses.merged < masses.all.size()) merge(masses);
      for (const Mass& mass : masses.all) greatest = std::max(greatest, mass.chance);
    }
    for (auto& [room, masses] : next_) {
      for (Mass& mass : masses.all) mass.chance /= greatest;
    }
    log_scale_ += std::log(greatest);
  }

  // Puts `wanted` more of the row into the columns from `first` on, which have room for `beyond`.
  // The columns before them keep room for `below`, and later rows will take all that is kept.
  void place(std::size_t first, int wanted, int below, int beyond, double gain, double log_chance) {
    const Group& row = block_->rows[row_];
    for (std::size_t j = first; wanted <= beyond && beyond > 0; ++j) {
      const auto room = static_cast<int>(room_[j]);
      beyond -= room;
      for (int count = std::max(1, wanted - beyond); count <= std::min(wanted, room); ++count) {
        const double each = tables_.kind == Association::kBilinear
                                ? row.score * block_->columns[j].score
                                : beyond - (wanted - count) - below;
        const double own = log_chance + factorials_->choose(room, count);
        bool is_hopeless = false;
        room_[j] = room - count;
        if (count == wanted) {
          is_hopeless = !move(gain + count * each, own);
        } else {
          place(j + 1, wanted - count, below + room - count, beyond, gain + count * each, own);
        }
        room_[j] = room;
        if (is_hopeless) return;  // a higher column would leave still less to hope for
      }
      below += room;
    }
  }

  // The most, or least, that the later rows of the block can add.
  double rest(Side side) const {
    const Margin& rows = block_->rows;
    double sum = 0;
    if (tables_.kind == Association::kBilinear) {
      visit_extreme(rows, row_ + 1, room_, side, [&](auto i, int j, int count) {
        sum += count * rows[i].score * block_->columns[j].score;
      });
      return sum;
    }
    const auto square = [](double count) { return count * count; };
    sum = square(unplaced_ - rows[row_].size);
    for (std::size_t i = row_ + 1; i < rows.size(); ++i) sum -= square(rows[i].size);
    for (const char32_t room : room_) sum -= square(room);
    visit_extreme(rows, row_ + 1, room_, side, [&](auto, int, int count) { sum += square(count); });
    return side == Side::kUpper ? sum / 2 : -sum / 2;
  }

  // Returns whether any value can still reach the limit.
  bool move(double gain, double log_chance) {
    spend(kStepsPerMove +
          kStepsPerGroup * static_cast<double>(block_->rows.size() - row_ + room_.size()));
    auto first = from_.begin(), last = from_.end();
    if (!std::isnan(limit_)) {
      const auto reaching = [&](double most) {
        return std::partition_point(
            first, last, [&](const Mass& mass) { return mass.value + gain + most < limit_; });
      };
      first = reaching(rest(Side::kUpper) + later_high_.value());
      if (first == last) return false;
      last = reaching(rest(Side::kLower) + later_low_.value());
    }
    least_move_ = std::min(least_move_, log_chance);
    const double chance = std::exp(log_chance);
    settled_.add(chance * above_[last - from_.begin()]);
    if (first == last) return true;
    spend(kStepsPerLookup);
    Masses& to = next_[room_];
    bytes_ +=
        (to.all.empty() ? state_bytes() : 0) + kBytesPerValue * static_cast<double>(last - first);
    for (; first != last; ++first) to.all.push_back({first->value + gain, first->chance * chance});
    if (to.is_due()) merge(to);
    return true;
  }

  void merge(Masses& masses) {
    const std::size_t before = masses.all.size();
    spend(masses.merge(tolerance_, spare_));
    bytes_ -= kBytesPerValue * static_cast<double>(before - masses.all.size());
  }

  double state_bytes() const {
    return kBytesPerState + static_cast<double>(sizeof(char32_t) * room_.size());
  }

  const Tables& tables_;
  double limit_, tolerance_;
  Cost allowed_;
  double steps_ = 0, bytes_ = 0;
  InterruptPoll poll_;

  const Margins* block_ = nullptr;
  std::optional<LogFactorials> factorials_;
  Total later_low_, later_high_;  // of the blocks after it
  std::size_t row_ = 0;
  int unplaced_ = 0;  // this row and the later ones
  Room room_;
  States next_;
  std::vector<Mass> from_, spare_;
  std::vector<double> above_;  // the chance of from_[k] and all after it

  Total settled_;
  double log_scale_ = 0, log_tail_ = -kInfinity, log_lost_ = -kInfinity;
  double least_mass_ = 1, least_move_ = 0;
};

// About the number of ways to choose so many from the columns, of which only the counts matter.
class Choices {
 public:
  explicit Choices(const Margin& columns) : total_(population(columns)) {
    for (const Group& column : columns) {
      log_all_ += std::log1p(column.size);
      variance_ += column.size * (column.size + 2.0) / 12;
      ++columns_;
    }
  }

  double of(double count) const {
    const double fewer = std::min(count, total_ - count), off = total_ / 2 - fewer;
    const double normal =
        log_all_ - off * off / (2 * variance_) - std::log(2 * kPi * variance_) / 2;
    const double most =
        std::min(log_choose(total_, fewer), log_choose(fewer + columns_ - 1, fewer));
    return std::max(1.0, std::exp(std::min(normal, most)));
  }

 private:
  double total_, log_all_ = 0, variance_ = 0, columns_ = 0;
};

// The values of the statistic in the blocks that come before one, and those after it, lie on so
// many lattice points.
struct Around {
  double before = 1, after = 0;
};

// Of one copy, where little is decided early. On a lattice, the open values of a state span the
// block's range times the square of the share of it that is placed, or that is still to be.
Cost block_cost(const Margins& block, double points, const Around& around, double enough) {
  const Choices choices(block.columns);
  const double n = population(block.rows);
  const auto groups = static_cast<double>(block.rows.size() + block.columns.size());
  Cost cost{0, 0};
  double placed = 0, states = 1, values = around.before;
  for (const Group& row : block.rows) {
    const double moves =
        states * std::min(choices.of(row.size), std::exp(log_choose(n - placed, row.size)));
    const double held = states * values;
    placed += row.size;
    const bool is_decided = around.after == 0 && placed + block.rows.back().size >= n;
    cost.steps += moves * (kStepsPerMove + kStepsPerGroup * groups);
    if (is_decided || cost.steps > enough) break;
    cost.steps += moves * (kStepsPerLookup + kStepsPerValue * values);
    states = choices.of(placed);
    values = std::min({values * moves / states, around.before + points * std::pow(placed / n, 2),
                       1 + around.after + points * std::pow(1 - placed / n + kEpsilon, 2)});
    cost.bytes = std::max(
        cost.bytes, kBytesPerValue * std::max(held, states * values) + 2 * kBytesPerState * states);
  }
  return cost;
}

double lattice_points(const Margins& block, Association kind, double span) {
  return extreme_value(block, kind, Side::kUpper).minus(extreme_value(block, kind, Side::kLower)) /
         span;
}

// Turns the block the way in which it is quicker to fill.
Cost turn(Margins& block, double points, const Around& around, double enough) {
  const Cost cost = block_cost(block, points, around, enough);
  std::swap(block.rows, block.columns);
  const Cost turned = block_cost(block, points, around, enough);
  if (cost.steps > enough && turned.steps > enough ? block.columns.size() < block.rows.size()
                                                   : turned.steps < cost.steps)
    return turned;
  std::swap(block.rows, block.columns);
  return cost;
}

class Count : public Method {
 public:
  Count(const UpperTail& problem, bool near_end)
      : Method(near_end ? "extreme tables" : "tables"), problem_(problem), near_end_(near_end) {}

  // A trial is put after the saddlepoint by claiming an error, except where only a count will do.
  Forecast forecast(const Query&, const Budget& budget, double enough) override {
    constexpr double kTrialSteps = 2e7, kMostGroups = 2e3;
    if (problem_.support.groups > kMostGroups) return {};
    if (!near_end_) {
      const Cost cost = plan(enough);
      return {0, cost.steps, cost.bytes};
    }
    if (budget.count_only && budget.longer_counting_steps > 0) return {};
    return {0, kTrialSteps, 0, budget.count_only ? 0 : kEpsilon, true};
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    constexpr double kOverrun = 4, kLongestTrial = 1.5e8;
    const double steps = near_end_ ? kLongestTrial : kOverrun * plan(kInfinity).steps;
    if (near_end_) plan(steps);
    const double allowed = std::min(std::max(steps, kLongestTrial), budget.longest_count);
    Pass pass(tables_, query.t.value(), problem_.support.tolerance, {allowed, budget.bytes});
    double log_p = kNaN;
    try {
      pass.run();
      log_p = pass.log_tail();
    } catch (const OutOfWork&) {
      log_p = kNaN;
    }
    work.spend(pass.steps());
    work.want(kInfinity);  // it has had all that it may
    if (std::isnan(log_p)) return {};
    return Probability::counted(log_p, problem_.support.splits);
  }

 private:
  Cost plan(double enough) {
    const Support& support = problem_.support;
    const double span = support.span > 0 ? support.span : support.tolerance;
    tables_ = problem_.tables;
    Cost total{0, 0};
    Around around{1, (support.highest - support.lowest) / span};
    double spanned = 1;
    for (Margins& block : tables_.blocks) {
      const double points = lattice_points(block, tables_.kind, span);
      for (int copy = 0; copy < block.copies && (copy == 0 || total.steps <= enough); ++copy) {
        const bool is_last = &block == &tables_.blocks.back() && copy + 1 == block.copies;
        around.after = is_last ? 0 : around.after - points;
        const Cost cost = turn(block, points, around, enough);
        total = {total.steps + cost.steps, std::max(total.bytes, cost.bytes)};
        const double ways = std::min(log_allocations(block.rows), log_allocations(block.columns));
        around.before = std::min({around.before * std::exp(ways), spanned += points, around.after});
      }
    }
    return total;
  }

  const UpperTail& problem_;
  bool near_end_;
  Tables tables_ = {};
};

}  // namespace

std::unique_ptr<Method> count_of_tables(const UpperTail& problem, bool near_end) {
  return std::make_unique<Count>(problem, near_end);
}

std::optional<Margin> whole_law(const Margins& block, Association kind, const Support& support,
                                double& steps) {
  constexpr double kMostWays = 1e9;  // a group's size is an int
  Tables one{kind, {{block.rows, block.columns}}};
  const double ways =
      std::exp(std::min(log_allocations(block.rows), log_allocations(block.columns)));
  const double span = support.span > 0 ? support.span : support.tolerance;
  if (ways > kMostWays ||
      turn(one.blocks[0], lattice_points(block, kind, span), {1, ways}, steps).steps > steps)
    return {};
  Pass pass(one, kNaN, support.tolerance, {kInfinity, kInfinity});
  Margin law;
  for (const Mass& mass : pass.run())
    law.push_back({mass.value, static_cast<int>(std::lround(mass.chance * ways))});
  steps -= pass.steps();
  return law;
}

}  // namespace exactcomp
