// Metropolis-Hastings walks for any statistic, in which observations swap and counts shift.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/log_factorials.h"
#include "numeric/random_stream.h"
#include "rank/sample/walks.h"

namespace exactcomp {

namespace {

// Up or down by at most 2^doublings, with each doubling of the distance about equally likely.
int nearby(std::uint32_t bits, int doublings) {
  const std::uint32_t shift = (((bits & 0xff) >> 1) * (doublings + 1)) >> 7;
  const int distance = 1 + static_cast<int>((bits >> 8) & ((1U << shift) - 1));
  return (bits & 1) != 0 ? distance : -distance;
}

Scores difference(const Scores& a, const Scores& b) { return {a[0] - b[0], a[1] - b[1]}; }

int largest_table(const WalkLayout& layout) {
  int largest = 0;
  for (std::size_t b = 0; b < layout.parts.size(); ++b) {
    if (layout.parts[b].columns.size() < 2) continue;
    largest = std::max(largest, layout.statistic.design().blocks()[b].population());
  }
  return largest;
}

// The x at which x (d + x) / ((b - x) (c - x)) is `odds`, in the table (x, b - x; c - x, d + x).
double balanced_count(double b, double c, double d, double odds) {
  const double linear = d + odds * (b + c);
  const double root = std::sqrt(std::max(linear * linear + 4 * (1 - odds) * odds * b * c, 0.0));
  return linear > 0 ? 2 * odds * b * c / (linear + root) : (root - linear) / (2 * (1 - odds));
}

struct Split {
  std::vector<int> placed;  // the observation in each slot
  std::vector<int> counts;  // of the tables
  std::vector<double> sums;
  double statistic = 0;
};

class Swaps final : public Walks {
 public:
  Swaps(const WalkLayout& layout, int walks, std::uint64_t seed)
      : layout_(layout),
        statistic_(layout.statistic),
        stream_(seed),
        log_factorials_(largest_table(layout)),
        pool_order_(layout.observations.size()),
        slot_of_(layout.observations.size(), -1),
        samples_(statistic_.samples()),
        scores_(statistic_.scores()),
        splits_(walks) {
    std::iota(pool_order_.begin(), pool_order_.end(), 0);
  }

  void start(int walk) override;
  void sweep(int walk, const Tempering& tilt, std::vector<double>& shares) override;
  double statistic(int walk, int) const override { return splits_[walk].statistic; }
  void copy(int from, int to, int) override { splits_[to] = splits_[from]; }
  double acceptance() override;

 private:
  using Part = WalkLayout::Part;

  void swap(bool local);
  void swap_with_table(int slot, int other, double odds);
  void shift(bool local);
  double after(const Exchange& exchange);
  bool makes(const Exchange& exchange, double log_odds, double odds);
  void fill_table(const Part& part, Split& split);
  int hypergeometric(int white, int black, int drawn);
  void add_up(Split& split) const;

  const WalkLayout& layout_;
  const Statistic& statistic_;
  RandomStream stream_;
  LogFactorials log_factorials_;
  std::vector<int> pool_order_;  // the observations, shuffled within their blocks
  std::vector<int> slot_of_;     // each observation's, during a sweep; -1 if it is in a table
  int samples_, scores_;
  std::vector<Split> splits_;

  Split* split_ = nullptr;
  Tempering tilt_;
  double gap_ = 0, energy_ = 0, tried_ = 0, taken_ = 0;
};

void Swaps::start(int walk) {
  Split& split = splits_[walk];
  split.placed.resize(layout_.slots.size());
  split.counts.resize(layout_.counts);
  for (const Part& part : layout_.parts) {
    int* const pool_order = pool_order_.data() + part.first_observation;
    for (int i = 0; i < part.slots; ++i) {
      std::swap(pool_order[i], pool_order[i + stream_.index(part.observations - i)]);
      split.placed[part.first_slot + i] = pool_order[i];
    }
    if (!part.columns.empty()) fill_table(part, split);
  }
  add_up(split);
}

// Row by row, each count is hypergeometric given those before it.
void Swaps::fill_table(const Part& part, Split& split) {
  const int columns = static_cast<int>(part.columns.size());
  int* const counts = split.counts.data() + part.first_count;
  for (std::size_t r = 0; r < part.rows.size(); ++r) counts[r * columns] = part.rows[r].size;
  for (int i = 0; i < part.slots; ++i) {
    --counts[layout_.observations[split.placed[part.first_slot + i]].row * columns];
  }
  int pool = 0;
  for (const Cell& column : part.columns) pool += column.size;
  for (int c = columns - 1; c > 0; pool -= part.columns[c--].size) {
    for (int r = 0, wanted = part.columns[c].size, later = pool;
         r < static_cast<int>(part.rows.size()); ++r) {
      int& left = counts[r * columns];
      later -= left;
      const int drawn = counts[r * columns + c] = hypergeometric(left, later, wanted);
      left -= drawn;
      wanted -= drawn;
    }
  }
}

// By inversion, outwards from the mode.
int Swaps::hypergeometric(int white, int black, int drawn) {
  const int least = std::max(0, drawn - black), most = std::min(white, drawn);
  if (least == most) return least;
  if (white == 1) return stream_.uniform() * (black + 1.0) < drawn;
  const int mode = std::clamp(
      static_cast<int>((drawn + 1.0) * (white + 1.0) / (white + 2.0 + black)), least, most);
  const auto rise = [&](double x) {
    return (white - x) * (drawn - x) / ((x + 1) * (black - drawn + x + 1));
  };
  double above =
      std::exp(log_factorials_.choose(white, mode) + log_factorials_.choose(black, drawn - mode) -
               log_factorials_.choose(white + black, drawn));
  double below = above, rest = stream_.uniform() - above;
  for (int high = mode, low = mode; rest > 0 && (high < most || low > least);) {
    if (high < most && (rest -= above *= rise(high++)) <= 0) return high;
    if (low > least && (rest -= below /= rise(--low)) <= 0) return low;
  }
  return mode;
}

void Swaps::add_up(Split& split) const {
  split.sums.assign(static_cast<std::size_t>(scores_) * samples_, 0);
  for (int s = 0; s < scores_; ++s) {
    double* const sums = split.sums.data() + s * samples_;
    for (std::size_t i = 0; i < split.placed.size();) {
      const int sample = layout_.slots[i].sample;
      double sum = 0;
      for (; i < split.placed.size() && layout_.slots[i].sample == sample; ++i) {
        sum += layout_.observations[split.placed[i]].scores[s];
      }
      sums[sample] += sum;
    }
    for (std::size_t b = 0; layout_.counts > 0 && b < layout_.parts.size(); ++b) {
      const Part& part = layout_.parts[b];
      const int* count = split.counts.data() + part.first_count;
      for (const Group& row : part.rows) {
        for (const Cell& column : part.columns) sums[column.sample] += *count++ * (row.*kScores[s]);
      }
    }
  }
  split.statistic = statistic_.of(split.sums.data());
}

void Swaps::sweep(int walk, const Tempering& tilt, std::vector<double>& shares) {
  const auto moves = [&](double per_sweep) {
    return static_cast<std::int64_t>(std::ceil(tilt.sweeps * per_sweep));
  };
  const std::int64_t swaps = moves(layout_.swaps_per_sweep),
                     shifts = moves(layout_.shifts_per_sweep);
  Split& split = *(split_ = &splits_[walk]);
  tilt_ = tilt;
  std::int64_t inside = 0;
  gap_ = tilt_.gap(split.statistic);
  energy_ = tilt_.energy(gap_);
  const int slots = static_cast<int>(split.placed.size());
  for (int i = 0; i < slots; ++i) slot_of_[split.placed[i]] = i;
  for (std::int64_t i = 0; i < swaps; ++i, inside += gap_ == 0) swap(tilt_.local && i % 2 == 1);
  for (std::int64_t i = 0; i < shifts; ++i, inside += gap_ == 0) shift(tilt_.local && i % 2 == 1);
  for (int i = 0; i < slots && layout_.counts > 0; ++i) slot_of_[split.placed[i]] = -1;
  add_up(split);  // afresh, lest rounding error pile up past the tolerance for equal values
  shares.front() += static_cast<double>(inside) / static_cast<double>(swaps + shifts);
}

double Swaps::acceptance() {
  const double share = tried_ > 0 ? taken_ / tried_ : 1;
  tried_ = taken_ = 0;
  return share;
}

inline double Swaps::after(const Exchange& exchange) {
  return statistic_.after(exchange, split_->sums.data(), split_->statistic);
}

// Makes the exchange with the chance odds * exp(log_odds) times the change in the tilt.
inline bool Swaps::makes(const Exchange& exchange, double log_odds, double odds) {
  const double t = after(exchange);
  const double gap = tilt_.gap(t), energy = tilt_.energy(gap);
  const double exponent = log_odds + energy_ - energy, u = stream_.uniform();
  // 1 + x <= exp(x) <= 1 / (1 - x) settles most cases.
  if (u >= odds * (1 + exponent) &&
      (u * (1 - exponent) >= odds || u >= odds * std::exp(exponent))) {
    return false;
  }
  for (int s = 0, at = 0; s < scores_; ++s, at += samples_) {
    split_->sums[at + exchange.to] += exchange.gain[s];
    split_->sums[at + exchange.from] -= exchange.loss[s];
  }
  split_->statistic = t;
  gap_ = gap;
  energy_ = energy;
  return true;
}

// The observation in a slot changes places with another of its block.
inline void Swaps::swap(bool local) {
  const std::uint64_t bits = stream_.bits();
  const int slot = layout_.slot_tickets[high_pick(bits, layout_.slot_tickets.size())];
  const WalkLayout::Slot& here = layout_.slots[slot];
  const Part& part = layout_.parts[here.block];
  const int own = split_->placed[slot];
  const int other =
      local ? own + nearby(static_cast<std::uint32_t>(bits), part.doublings)
            : layout_.observation_tickets[part.first_ticket + low_pick(bits, part.tickets)];
  if (other < part.first_observation || other >= part.first_observation + part.observations) return;
  const WalkLayout::Observation &leaving = layout_.observations[own],
                                &coming = layout_.observations[other];
  const double out = local ? 1 : leaving.tickets, in = local ? 1 : coming.tickets;
  const int other_slot = slot_of_[other];
  if (other_slot < 0) return swap_with_table(slot, other, out / in);
  const WalkLayout::Slot& there = layout_.slots[other_slot];
  tried_ += !local;
  if (there.sample == here.sample) return;
  // Either slot may have been the one that was picked.
  const double odds =
      (here.tickets * out + there.tickets * in) / (here.tickets * in + there.tickets * out);
  const Scores step = difference(coming.scores, leaving.scores);
  if (!makes({here.sample, there.sample, step, step}, 0, odds)) return;
  taken_ += !local;

  split_->placed[slot_of_[other] = slot] = other;
  split_->placed[slot_of_[own] = other_slot] = own;
}

// The other observation is any of its row, so it is in a column as often as the counts say. The
// slot changes by the true scores, and the column by those of the rows.
void Swaps::swap_with_table(int slot, int other, double odds) {
  const WalkLayout::Slot& here = layout_.slots[slot];
  const Part& part = layout_.parts[here.block];
  const int own = split_->placed[slot], columns = static_cast<int>(part.columns.size());
  const WalkLayout::Observation &leaving = layout_.observations[own],
                                &coming = layout_.observations[other];
  int* const from = &split_->counts[part.first_count + coming.row * columns];
  int column = 0;
  int place = static_cast<int>(stream_.index(std::accumulate(from, from + columns, 0)));
  while ((place -= from[column]) >= 0) ++column;
  const int sample = part.columns[column].sample;
  const Scores gain = difference(coming.scores, leaving.scores);
  const Scores loss =
      difference(scores_of(part.rows[coming.row]), scores_of(part.rows[leaving.row]));
  ++tried_;
  if (!makes({here.sample, sample, gain, loss}, 0, odds)) return;
  ++taken_;
  --from[column];
  ++split_->counts[part.first_count + leaving.row * columns + column];
  split_->placed[slot_of_[other] = slot] = other;
  slot_of_[own] = -1;
}

// Two rows trade counts between two columns. The proposal depends only on what the move leaves
// unchanged, and is symmetric: mostly the mirror image in the tilted mode, with some noise, since
// that carries the sums farthest (Adler, 1981, Physical Review D 23, 2901-2904).
void Swaps::shift(bool local) {
  const std::uint64_t picks = stream_.bits(), more = stream_.bits(), last = stream_.bits();
  const Part& part =
      layout_.parts[layout_.table_tickets[low_pick(last, layout_.table_tickets.size())]];
  const int rows = static_cast<int>(part.rows.size()),
            columns = static_cast<int>(part.columns.size());
  const int g = part.row_tickets[high_pick(picks, part.row_tickets.size())];
  int h = g;
  if (local) h += nearby(static_cast<std::uint32_t>(stream_.bits()), std::ilogb(rows));
  for (std::uint64_t bits = picks; h == g; bits = stream_.bits()) {
    h = part.row_tickets[low_pick(bits, part.row_tickets.size())];
  }
  if (h < 0 || h >= rows) return;
  const int j = static_cast<int>(high_pick(more, columns));
  int l = static_cast<int>(low_pick(more, columns - 1));
  l += l >= j;
  int* const counts = &split_->counts[part.first_count];
  int &x = counts[g * columns + j], &beside = counts[g * columns + l];
  int &below = counts[h * columns + j], &opposite = counts[h * columns + l];
  const int b = x + beside, c = x + below, d = opposite - x;
  const int least = std::max(0, -d), most = std::min(b, c);
  tried_ += !local;
  if (least == most) return;

  const int to = part.columns[j].sample, from = part.columns[l].sample;
  const Scores step = difference(scores_of(part.rows[g]), scores_of(part.rows[h]));
  const auto shifted = [&](double by) {
    const Scores gain = {by * step[0], by * step[1]};
    return Exchange{to, from, gain, gain};
  };
  const bool upwards = (last & 1) != 0, usual = (last & 6) != 0;  // three times in four
  int next = x == least ? most : least;
  if (most > least + 1) {
    constexpr double kMostLogOdds = 30, kMirroredFrom = 1.5, kPlainNoise = 3;
    const double to_mean = static_cast<double>(b) * c / (b + c + d) - x;
    const double before = after(shifted(to_mean - 0.5)), beyond = after(shifted(to_mean + 0.5));
    const double root = std::sqrt(std::max((before + beyond) / 2, 1.0));
    const double pull = tilt_.pull(std::max(tilt_.radius - root, 0.0));
    const double log_odds = pull * (beyond - before) / (2 * root);
    const double mode =
        balanced_count(b, c, d, std::exp(std::clamp(log_odds, -kMostLogOdds, kMostLogOdds)));
    const double first = (mode + 0.5) * (b - mode + 0.5),
                 second = (c - mode + 0.5) * (d + mode + 0.5);
    const double sd = std::sqrt(first * second / ((b + 1) * second + (c + d + 1) * first));
    const bool mirrored = sd > kMirroredFrom && usual;
    const double widest = (mirrored ? 1 : kPlainNoise) * sd;
    const int noise = 1 + static_cast<int>(high_pick(last, static_cast<std::size_t>(widest + 1)));
    next =
        (mirrored ? static_cast<int>(std::lround(2 * mode)) - x : x) + (upwards ? noise : -noise);
    if (next < least || next > most) return;
  } else if (!usual) {
    return;  // lest a table of two states only ever alternate
  }
  const int by = next - x;
  const LogFactorials& f = log_factorials_;
  const double log_odds = f.ratio(x, next) + f.ratio(beside, beside - by) +
                          f.ratio(below, below - by) + f.ratio(opposite, opposite + by);
  if (!makes(shifted(by), log_odds, 1)) return;
  taken_ += !local;

  x += by;
  opposite += by;
  beside -= by;
  below -= by;
}

}  // namespace

std::unique_ptr<Walks> swapping_walks(const WalkLayout& layout, int walks, std::uint64_t seed) {
  return std::make_unique<Swaps>(layout, walks, seed);
}

}  // namespace exactcomp
